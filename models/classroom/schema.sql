CREATE TABLE rooms (
    code TEXT PRIMARY KEY,
    secret_hash TEXT NOT NULL,
    opened_at REAL NOT NULL,
    stage INTEGER NOT NULL DEFAULT 0,
    changes INTEGER NOT NULL DEFAULT 0,
    showing INTEGER
);
CREATE TABLE students (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    key_hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    UNIQUE (room, name)
);
CREATE TABLE activities (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    kind TEXT NOT NULL,
    link TEXT NOT NULL,
    step INTEGER NOT NULL DEFAULT 0,
    revealed INTEGER NOT NULL DEFAULT 0
);
CREATE INDEX activities_by_room ON activities (room);
CREATE TABLE rounds (
    activity INTEGER NOT NULL REFERENCES activities ON DELETE CASCADE,
    number INTEGER NOT NULL,
    chance REAL NOT NULL,
    PRIMARY KEY (activity, number)
);
CREATE TABLE entries (
    activity INTEGER NOT NULL REFERENCES activities ON DELETE CASCADE,
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    number INTEGER NOT NULL,
    answer TEXT NOT NULL,
    figures TEXT NOT NULL,
    PRIMARY KEY (activity, student, number)
);
CREATE INDEX entries_by_student ON entries (student);
