PRAGMA application_id = 1399352422;
PRAGMA user_version = 2;
BEGIN TRANSACTION;
CREATE TABLE activities (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    kind TEXT NOT NULL,
    link TEXT NOT NULL,
    step INTEGER NOT NULL DEFAULT 0,
    revealed INTEGER NOT NULL DEFAULT 0
);
INSERT INTO "activities" VALUES(1,'BCDFG','vote','newsvendor?price=3.5&price_elasticity=1.8&reference_price=3.5&unit_cost=1.2&salvage_value=0.3&shortage_cost=0&market_mean=200&market_sd=50&distribution=gamma&effort_cost=50&response_linear=0.3&response_quadratic=-0.075&response_base=1&max_effort=2&pack_size=0&min_order=0&bulk_quantity=0&bulk_discount=0&bulk_quantity_2=0&bulk_discount_2=0&bulk_quantity_3=0&bulk_discount_3=0&_currency=%24&_time_unit=day&_name=A+bakery%27s+day&_origin=A+bakery%27s+day%2C+an+illustration',0,1);
INSERT INTO "activities" VALUES(2,'BCDFG','challenge','newsvendor?price=4&price_elasticity=0&unit_cost=1&salvage_value=0&shortage_cost=0&market_mean=100&market_sd=57.73502691896258&distribution=uniform&effort_cost=150&response_linear=0.4&response_quadratic=-0.02&response_base=1&max_effort=0&pack_size=0&min_order=0&bulk_quantity=0&bulk_discount=0&bulk_quantity_2=0&bulk_discount_2=0&bulk_quantity_3=0&bulk_discount_3=0&_currency=%24&_time_unit=day&_name=Newspapers+at+a+high+margin&_origin=Newspapers+at+a+high+margin%2C+an+illustration',0,1);
INSERT INTO "activities" VALUES(3,'BCDFG','game','newsvendor?price=4&price_elasticity=0&unit_cost=1&salvage_value=0&shortage_cost=0&market_mean=100&market_sd=57.73502691896258&distribution=uniform&effort_cost=150&response_linear=0.4&response_quadratic=-0.02&response_base=1&max_effort=0&pack_size=0&min_order=0&bulk_quantity=0&bulk_discount=0&bulk_quantity_2=0&bulk_discount_2=0&bulk_quantity_3=0&bulk_discount_3=0&_currency=%24&_time_unit=day&_name=Newspapers+at+a+high+margin&_origin=Newspapers+at+a+high+margin%2C+an+illustration',0,0);
CREATE TABLE entries (
    activity INTEGER NOT NULL REFERENCES activities ON DELETE CASCADE,
    student INTEGER NOT NULL REFERENCES students ON DELETE CASCADE,
    number INTEGER NOT NULL,
    answer TEXT NOT NULL,
    figures TEXT NOT NULL,
    PRIMARY KEY (activity, student, number)
);
INSERT INTO "entries" VALUES(1,1,1,'{"vote": "up"}','{}');
INSERT INTO "entries" VALUES(2,1,1,'{"order_quantity": 120.0}','{"expected": 216.0, "points": 50}');
INSERT INTO "entries" VALUES(3,1,1,'{"order_quantity": 100.0}','{"expected": 200.0, "profit": 60.0, "demand": 40.0, "sold": 40.0, "left": 60.0, "missed": 0.0}');
INSERT INTO "entries" VALUES(3,2,1,'{"order_quantity": 150.0}','{"expected": 225.0, "profit": 10.0, "demand": 40.0, "sold": 40.0, "left": 110.0, "missed": 0.0}');
INSERT INTO "entries" VALUES(3,1,2,'{"order_quantity": 60.0}','{"expected": 144.0}');
CREATE TABLE rooms (
    code TEXT PRIMARY KEY,
    secret_hash TEXT NOT NULL,
    opened_at REAL NOT NULL,
    stage INTEGER NOT NULL DEFAULT 0,
    changes INTEGER NOT NULL DEFAULT 0
, showing INTEGER);
INSERT INTO "rooms" VALUES('BCDFG','befa9fe273e5b49b2f0669fb79847f2b1fb5e702fb9df8afe2fabf03edcdb9f5',1800000000.0,6,13,3);
CREATE TABLE rounds (
    activity INTEGER NOT NULL REFERENCES activities ON DELETE CASCADE,
    number INTEGER NOT NULL,
    chance REAL NOT NULL,
    PRIMARY KEY (activity, number)
);
INSERT INTO "rounds" VALUES(3,1,0.2);
CREATE TABLE students (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    room TEXT NOT NULL REFERENCES rooms ON DELETE CASCADE,
    key_hash TEXT NOT NULL UNIQUE,
    name TEXT NOT NULL,
    UNIQUE (room, name)
);
INSERT INTO "students" VALUES(1,'BCDFG','515a733d7320b35b2117893952f93a9400dc4d5ca8bb6972453cae4cab993a07','Red');
INSERT INTO "students" VALUES(2,'BCDFG','bdb339768bc5e4fecbe55a442056919b2b325907d49bcbf3bf8de13781996a83','=Blue');
CREATE INDEX activities_by_room ON activities (room);
CREATE INDEX entries_by_student ON entries (student);
DELETE FROM "sqlite_sequence";
INSERT INTO "sqlite_sequence" VALUES('students',2);
INSERT INTO "sqlite_sequence" VALUES('activities',3);
COMMIT;
