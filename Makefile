PYTHON ?= python3
BIN := .venv/bin
READER := .venv/.reader
DEVELOPER := .venv/.developer
LECTURER := .venv-classroom/.lecturer
CLASSROOM_BIN := .venv-classroom/bin
AXE := .venv/node_modules/axe-core/axe.min.js
FRONT_PAGE := _build/html/chapters/index.html
BOOK_SOURCES := chapters rlw_lib assets tools _config.yml _toc.yml package-lock.json

.PHONY: book serve pdf test lab restore refresh lint test-opt-in test-all bench clean
.PHONY: handouts mark handback formgrader course

book: $(READER)
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@test -s _build/html/chapters/index.html

# Builds first if there is no site, or if something that it is made from is newer.
serve: $(READER)
	@test -s $(FRONT_PAGE) && test -z "$$(find $(BOOK_SOURCES) -type f -newer $(FRONT_PAGE) \
		! -name '*.pyc' ! -path '*/.*')" || $(MAKE) book
	@$(BIN)/python -m tools.live.serve $(PORT)

pdf: $(READER)
	$(BIN)/python tools/pdf.py

test: $(READER)
	$(BIN)/pytest --nbval --numprocesses auto --maxprocesses 8

lab: $(READER)
	$(BIN)/python tools/lab.py

restore: $(READER)
	@$(BIN)/python tools/restore.py $(NOTEBOOK)

refresh: $(READER)
	$(BIN)/python tools/refresh.py

lint: $(DEVELOPER)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/python -m tools.live.packages
	npm run --silent lint

# These read the built site, and need Chromium, npm, git and a package index.
# A third worker keeps two cores busy while another waits for the index or a kernel.
test-opt-in: $(DEVELOPER) $(LECTURER) $(AXE)
	$(BIN)/pytest tests/opt_in --numprocesses 3

test-all: export RLW_EVERY_CHAPTER = 1
test-all: book test test-opt-in

bench: $(DEVELOPER)
	$(BIN)/python -m benchmarks

# The shell reads COURSE and the rest, so that a path may hold spaces and quotes.
handouts: $(LECTURER)
	@$(CLASSROOM_BIN)/python -m tools.course handouts --course "$${COURSE:-classroom}"

mark: $(LECTURER)
	@$(CLASSROOM_BIN)/python -m tools.course mark --course "$${COURSE:-classroom}" \
		$(if $(value SUBMISSIONS)$(filter command,$(origin SUBMISSIONS)),"$${SUBMISSIONS:?name a folder or a zip file as in make mark SUBMISSIONS=week3.zip}")

handback: $(LECTURER)
	@$(CLASSROOM_BIN)/python -m tools.course handback --course "$${COURSE:-classroom}" \
		--assignment "$$ASSIGNMENT" --column "$$COLUMN" \
		"$${SHEET:?name a CSV file from Moodle or Canvas, as in make handback SHEET=grades.csv}"

formgrader: $(LECTURER)
	PATH="$$PWD/$(CLASSROOM_BIN):$$PATH" && cd "$${COURSE:-classroom}" && jupyter-lab

course: $(LECTURER)
	@$(CLASSROOM_BIN)/python -m tools.course new \
		"$${COURSE:?name a new folder, as in make course COURSE=../my-course}"

clean:
	rm -rf _build

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(0 if (3, 11) <= sys.version_info < (3, 15) else "Python 3.11 to 3.14 is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

$(READER): requirements.txt constraints.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	@touch $@

$(DEVELOPER): $(READER)
	$(BIN)/python -m pip install --quiet -c constraints.txt -e '.[dev]'
	@touch $@

$(AXE): | $(BIN)/python
	npm install --silent --no-save --prefix .venv axe-core@4.14.1

# nbgrader switches on Lab extensions of its own, so it stays out of the reader's .venv.
$(LECTURER): requirements.txt constraints.txt pyproject.toml
	test -e $(CLASSROOM_BIN)/python || $(PYTHON) -m venv .venv-classroom
	grep -h == requirements.txt constraints.txt > .venv-classroom/pins.txt
	$(CLASSROOM_BIN)/python -m pip install --quiet -c .venv-classroom/pins.txt -e '.[classroom]'
	@touch $@
