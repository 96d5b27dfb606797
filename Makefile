# Maven runs on the JDK that the node needs, because the formatter parses with the JDK that runs it.
JAVA_HOME := $(shell . node/src/dist/find-java.sh && find_java_home)
export JAVA_HOME
export MAVEN_OPTS += --sun-misc-unsafe-memory-access=allow --enable-native-access=ALL-UNNAMED
MVN := mvn --batch-mode --no-transfer-progress

.PHONY: build test lint format clean

build:
	$(MVN) --quiet package -Dmaven.test.skip

test: lint
	$(MVN) verify

lint:
	$(MVN) --quiet spotless:check
	scripts/shellcheck-all

format:
	$(MVN) --quiet spotless:apply

clean:
	$(MVN) --quiet clean
