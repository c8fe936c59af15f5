# A thin front for the host program `eos`. docs/commands.md explains each target and variable.

EOS := target/debug/eos
PC_ONLY := eos-capi eos-user eos-guest-tests eos-guest-bench
PREFIX ?= /usr/local

export PATH := $(CURDIR)/target/toolchain:$(PATH)
export CARGO_TARGET_DIR := $(CURDIR)/target
export RUSTC_BOOTSTRAP := 1
export EOS_FROM_MAKE := 1

# A user's values reach the commands through the environment, so that neither make nor the shell
# reads anything into them.
VARIABLES := ALL APP ARGS CFLAGS CHECK EXPECT FEATURES HZ INPUT JSON LIST LIVE MEMORY NO_SUMMARY OUT PREFIX QEMU_ARGS ROWS SEED SEEDS SHIFT START TEST TICKS WATCHDOG
$(foreach name,$(VARIABLES),$(if $(value $(name)),$(eval override export $(name) := $$(value $(name)))))
flag = $(if $($(1)),--$(2)="$$$(1)")

PROGRAM = $(call flag,ARGS,args) $(call flag,CFLAGS,cflags) $(call flag,FEATURES,features) -- $(if $(APP),"$$APP")
CLOCK = $(call flag,HZ,hz) $(call flag,START,start)
SETTINGS = $(CLOCK) $(call flag,TICKS,ticks) $(call flag,SHIFT,shift) $(call flag,LIVE,live) \
	$(call flag,CHECK,check) $(call flag,SEED,seed) $(call flag,NO_SUMMARY,no-summary) $(call flag,MEMORY,memory) \
	$(call flag,WATCHDOG,watchdog) $(call flag,INPUT,input) $(call flag,EXPECT,expect) $(call flag,QEMU_ARGS,qemu-args)

# Installs what is missing for these purposes, and builds `eos`: quietly, after the first time.
prepare = tools/setup $(1) && cargo build --locked $(if $(wildcard $(EOS)),--quiet) --package eos-cli

.PHONY: all run trace explore debug iso test lint bench doc dist install clean
.SILENT:
MAKEFLAGS += --no-print-directory

all:
	$(call prepare,build)
	cargo build-pc --locked --package eos-user
	$(EOS) build --out=target/demo_c.elf demo_c

run:
	$(call prepare,run)
	$(EOS) run $(SETTINGS) $(PROGRAM)

trace:
	$(call prepare,run)
	$(EOS) trace --out="$${OUT:-target/trace}" $(SETTINGS) $(PROGRAM)

explore:
	$(call prepare,run)
	$(EOS) explore $(call flag,SEEDS,seeds) $(call flag,ALL,all) $(call flag,JSON,json) $(call flag,OUT,out) $(SETTINGS) $(PROGRAM)

debug:
	$(call prepare,run debug)
	$(EOS) debug $(SETTINGS) $(PROGRAM)

iso:
	$(call prepare,iso)
	$(EOS) iso --out="$${OUT:-target/eos.iso}" $(CLOCK) $(PROGRAM)

# With TEST=words, only the tests whose names contain them. Some tests wait for each other, so a fixed
# shuffle spreads them out, and a spare thread keeps the cores busy meanwhile.
test: $(if $(TEST),,lint)
	$(call prepare,test)
	RUST_TEST_SHUFFLE_SEED=1 cargo test --locked --no-fail-fast -- \
		-Zunstable-options --test-threads=$$(($$(nproc) + 1)) $(if $(TEST),"$$TEST")

lint:
	tools/setup test
	cargo-fmt --all --check
	cargo-clippy clippy --locked --all-targets -- --deny warnings
	cargo-clippy clippy --locked --all-targets --features eos/trace -- --deny warnings
	cargo clippy-pc --locked $(PC_ONLY:%=--package %) -- --deny warnings
	cargo clippy-pc --locked --package eos-capi --features trace -- --deny warnings
	shellcheck tools/setup .ci/run
	NODE_PATH=/usr/share/nodejs eslint --format=unix cli/src/explore/page
	tsc --noEmit --allowJs --checkJs --strict --target es2018 --typeRoots target/none cli/src/explore/page/page.js
	flake8 --max-line-length=100 cli/src/debug
	mypy --strict --no-warn-unused-ignores --cache-dir=target/mypy cli/src/debug

# With ROWS=words, only the rows whose names contain one of them. LIST=row shows what is behind a figure.
bench:
	$(call prepare,run)
	cargo run --locked --quiet --package eos-bench -- $(call flag,LIST,list) -- "$$ROWS"

doc:
	tools/setup build
	RUSTDOCFLAGS="--deny warnings" cargo doc --locked --no-deps --package eos
	echo "eos: wrote target/doc/eos/index.html"

dist:
	$(call prepare,build)
	name="eos-$$($(EOS) --version | cut -d' ' -f2)-$$(rustc --print host-tuple)" && \
	rm -rf "target/dist/$$name" && $(EOS) install "target/dist/$$name" && \
	tar -czf "target/dist/$$name.new" --owner=0 --group=0 -C target/dist "$$name" && \
	mv "target/dist/$$name.new" "target/dist/$$name.tar.gz" && \
	echo "eos: wrote target/dist/$$name.tar.gz"

install:
	$(call prepare,build)
	$(EOS) install -- "$$PREFIX"

clean:
	rm -rf target
