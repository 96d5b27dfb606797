# Maven runs on the JDK that the node needs, because the formatter parses with the JDK that runs it.
JAVA_HOME := $(shell . node/src/dist/find-java.sh && find_java_home)
export JAVA_HOME
export MAVEN_OPTS += --sun-misc-unsafe-memory-access=allow --enable-native-access=ALL-UNNAMED
export MVN ?= mvn --batch-mode --no-transfer-progress
PACKAGE = $(MVN) --quiet package -Dmaven.test.skip
UNCHECKED := node/target/unchecked
PEERS := valkey-server redis8-server redshank-0.2.3
# As many seeds as two cores run in about two minutes.
CI_SEEDS := 800

.PHONY: build run demo demo-down test test-slow coverage e2e e2e-full e2e-down redis-suite soak histories simulate simulate-nodes breaks test-classpath model fuzz bench images push lint format clean toolchain peers

build: toolchain
	$(PACKAGE)

# Error Prone's checks are most of a first build, so this skips them and leaves a mark for `make test`.
run: toolchain
	@echo "Building the node"
	@mkdir -p node/target && touch $(UNCHECKED) && rm -f node/target/dist/lib/node.aot.for
	@$(PACKAGE) --projects node --also-make -Dnode.cache.skip '-Derrorprone.flags=-Xplugin:ErrorProne -XepDisableAllChecks'
	@scripts/run-cluster

demo: toolchain
	@scripts/demo up

demo-down:
	@scripts/demo down

test: lint peers
	@scripts/require python3-pip npm openssl
	@for client in redis-py moto bullmq exporter; do scripts/client-libraries $$client >/dev/null || [ -z "$$CI" ] || exit 1; done
	@[ "$$(uname)" != Linux ] || scripts/require strace iproute2 nftables locales
	@if [ -e $(UNCHECKED) ]; then rm -rf common/target/classes node/*/target/classes $(UNCHECKED); fi
	$(MVN) --threads 2 verify -DexcludedGroups=slow

# CI runs these too. They are apart so that `make test` stays quick enough to run before each commit.
test-slow: toolchain peers
	@[ "$$(uname)" != Linux ] || scripts/require iproute2 nftables
	$(MVN) verify --projects e2e --also-make -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false -Dgroups=slow

coverage: toolchain
	@scripts/coverage

e2e: toolchain
	@scripts/e2e

e2e-full: toolchain
	@scripts/e2e full

e2e-down:
	@scripts/e2e down

redis-suite: PEERS := redis8-server valkey-to-measure
redis-suite: toolchain peers
	@$(PACKAGE) --projects node --also-make
	@scripts/redis-suite $(ARGS)

# The long forms of the seeded tests.
soak: toolchain peers
	$(MVN) verify --projects e2e --also-make -Dtest=KeyspaceTest,LargeValueSnapshotTest -Dsurefire.failIfNoSpecifiedTests=false \
	  -Dit.test=CrashIT,DifferentialIT,SnapshotIT,LinearizabilityIT,BigKeyIT \
	  -Dredshank.faults=200 -Dredshank.crashRounds=200 -Dredshank.rounds=20

# Real processes in durable mode under random faults, with the clients' history checked for linearizability.
# CI is set so that a machine without Go or network namespaces fails, and does not skip the test.
histories: toolchain
	@scripts/require iproute2 nftables
	CI=true $(MVN) verify --projects e2e --also-make -Dtest=none -Dsurefire.failIfNoSpecifiedTests=false \
	  -Dit.test=HistoryCheckerIT,LinearizabilityIT -Dredshank.faults=$(or $(FAULTS),500) -Dredshank.seed=$(or $(SEED),1)

# The default mode, Sentinels and the operator under random faults, and one large cluster.
simulate: TESTS ?= RandomFaultsTest,SentinelFaultsTest,ManagedClusterTest,LargeClusterTest
simulate: toolchain
	$(MVN) test --projects e2e/simulation --also-make -Dtest='$(TESTS)' -Dsurefire.failIfNoSpecifiedTests=false \
	  -Dredshank.sim.first=$(or $(FIRST),0) -Dredshank.sim.seeds=$(or $(SEEDS),200) -Dredshank.sim.nodes=$(or $(NODES),40) \
	  -Dredshank.rig.log=$(or $(LOG),false) '-Dtest.jvm.flags=-Xss16m --enable-native-access=ALL-UNNAMED -XX:+UseSerialGC'

# Whole nodes in durable mode under random faults.
simulate-nodes: test-classpath
	@scripts/simulate seeds $(or $(FIRST),0) $(or $(SEEDS),$(CI_SEEDS))

breaks: test-classpath
	@scripts/simulate breaks $(CI_SEEDS) "$$ONLY"

test-classpath: toolchain
	@$(MVN) --quiet --projects node/server --also-make test-compile dependency:build-classpath -Dmdep.outputFile=target/test-classpath

# Durable mode's protocol, searched exhaustively with Spin.
model:
	@scripts/require spin gcc
	@scripts/model $(ARGS)

fuzz: test-classpath
	@for jar in jazzer jazzer-api; do $(MVN) --quiet --non-recursive dependency:copy \
	  -Dartifact=com.code-intelligence:$$jar:0.30.0 -DoutputDirectory=node/server/target/fuzz -Dmdep.stripVersion || exit 1; done
	@scripts/fuzz $(or $(SECONDS_EACH),600) $(or $(TARGETS),resp rdb aof bus config)

# The client has one core, where the optimising compiler would add its own pauses to the latencies.
bench: PEERS := valkey-to-measure
bench: toolchain peers
	@$(PACKAGE) --projects node,e2e/bench --also-make
	@"$$JAVA_HOME/bin/java" -XX:+UseSerialGC -XX:TieredStopAtLevel=1 -Xmn16m -jar e2e/bench/target/redshank-bench.jar $(ARGS)

images: toolchain
	@scripts/images archive $(or $(IMAGES),node operator e2e-client)

push: toolchain
	$(if $(REGISTRY),,$(error Name your registry: make push REGISTRY=registry.example.com/team))
	@scripts/images push "$$REGISTRY" $(or $(IMAGES),node operator)

lint: toolchain
	@scripts/require shellcheck
	$(MVN) --quiet spotless:check
	scripts/shellcheck-all
	@if command -v go >/dev/null; then cd e2e/linearizability && test -z "$$(gofmt -l . | tee /dev/stderr)" && go vet .; fi

format: toolchain
	$(MVN) --quiet spotless:apply

clean: toolchain
	$(MVN) --quiet clean

toolchain:
	@test -x "$$JAVA_HOME/bin/javac" || { echo "Building needs a JDK 25. Set JAVA_HOME to one, or run: micromamba create -y -p ~/.jdks/25 -c conda-forge openjdk=25" >&2; exit 1; }
	@scripts/require maven

peers: toolchain
	@scripts/require redis-server redis-tools $(if $(VALKEY_SERVER),,python3-pip)
	@for peer in $(PEERS); do scripts/peer $$peer >/dev/null || exit 1; done
