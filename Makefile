PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin
LOWEST = .venv-lowest
# The tests start Python hundreds of times, and need not compile the source each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: run test quick lint test-lowest stress bench reference screenshot browser

run: $(VENV)/installed
	$(BIN)/python . $(OPTIONS)

# Each worker has a core to itself, so more threads would only get in each other's way.
test quick test-lowest: export OPENBLAS_NUM_THREADS = 1

test: browser
	$(BIN)/python -m pytest -n 2 $(OPTIONS)

# The library and the commands, without the pages, the browser, the docs or the long random trials.
quick: $(VENV)/installed-dev
	$(BIN)/python -m pytest -n 2 -m "not thorough" $(addprefix --ignore=tests/,browser components project) $(OPTIONS)

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The same tests on the oldest version of each library that requirements.txt allows.
test-lowest: browser
	$(PYTHON) -m venv $(LOWEST)
	sed 's/>=/==/' requirements.txt > $(LOWEST)/requirements.txt
	$(LOWEST)/bin/python -m pip install -q -r $(LOWEST)/requirements.txt -r requirements-dev.txt
	$(LOWEST)/bin/python -m pytest -n 2 $(OPTIONS)

stress: $(VENV)/installed-dev
	$(BIN)/python -m benchmarks.any_input $(OPTIONS)

bench: browser
	$(BIN)/python -m pip install -q --no-deps stockpyl
	$(BIN)/python -m benchmarks $(OPTIONS)

reference: $(VENV)/installed-dev
	$(BIN)/python -m tests.project.reference

screenshot: browser
	$(BIN)/python -m tests.browser.screenshot

# A Chromium on PATH, or else Debian's, or else Playwright's own.
browser: $(VENV)/installed-dev
	@command -v chromium-headless-shell || command -v chromium || command -v chromium-browser || command -v google-chrome || { \
		sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); \
		command -v apt-get && $$sudo apt-get update -qq && $$sudo apt-get install -y -qq chromium-headless-shell; \
	} || $(BIN)/python -m playwright install chromium

$(VENV)/installed: requirements.txt
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install -q -r requirements.txt
	touch $@

$(VENV)/installed-dev: $(VENV)/installed requirements-dev.txt
	$(BIN)/python -m pip install -q -r requirements-dev.txt
	touch $@
