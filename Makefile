# The front of the waf build in wscript. docs/building.md describes each target.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
EXTENSIONDIR ?= $(PREFIX)/lib/thunderbird/extensions
CONFIGURE = --prefix='$(PREFIX)' --libdir='$(LIBDIR)'
FUZZ_SECONDS ?= 10
WAF = build/waf

.PHONY: all product configured sanitize fuzzers test test-slow test-sanitize lint demo \
        check-locale fuzz bench install uninstall deb clean
.NOTPARALLEL:

all: configured
	@$(WAF) build

product: configured
	@$(WAF) build --without-tests

configured:
	@if [ ! out/configured -nt wscript ] || [ "$$(cat out/configured)" != "$(CONFIGURE)" ]; then \
	    build/setup build && $(WAF) configure $(CONFIGURE) && echo "$(CONFIGURE)" >out/configured; \
	fi

sanitize: configured
	@$(WAF) sanitize

fuzzers: configured
	@$(WAF) fuzz

test:
	@build/setup build run test
	@$(MAKE) --no-print-directory all
	@tests/run $(T)

test-slow:
	@build/setup build run test slow
	@sed -n 's/^unpack-\(.*\):.*/\1/p' build/packages | uniq | xargs -n 1 build/unpack >/dev/null
	@$(MAKE) --no-print-directory all
	@tests/run --slow $(T)

test-sanitize:
	@build/setup build run test
	@$(MAKE) --no-print-directory sanitize
	@tests/run --sanitize $(T)

fuzz:
	@build/setup build run sanitize
	@$(MAKE) --no-print-directory product fuzzers
	@tests/fuzz/run $(FUZZ_SECONDS)

bench:
	@build/setup build run bench
	@$(MAKE) --no-print-directory product
	@tests/bench/run $(if $(RECORD),--record) $(ROWS)

check-locale:
	@build/setup build
	@locale/update --check

lint:
	@build/lint/run

demo:
	@build/setup build run
	@$(MAKE) --no-print-directory all
	@build/demo

install uninstall: configured
	@$(WAF) $@ --destdir='$(DESTDIR)' --extensiondir='$(EXTENSIONDIR)'

deb:
	@build/setup build deb
	@build/deb

clean:
	rm -rf out .lock-waf*
