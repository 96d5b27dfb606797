#!/bin/sh
# Records the JVM's ahead-of-time cache, with which a node starts and warms up sooner. It holds for this folder and this
# JDK only, so run it again after moving either. A node runs without it too.
set -eu
self=$(readlink -f "$0")
lib=${self%/*}
# shellcheck source=find-java.sh
. "$lib/find-java.sh"
java_home=$(find_java_home)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

rm -f "$lib/node.aot.for"
# Cached machine code could use instructions that another processor lacks.
if "$java_home/bin/java" "@$lib/jvm.options" -XX:+UnlockDiagnosticVMOptions -XX:-AOTAdapterCaching \
  "-XX:AOTCacheOutput=$lib/node.aot" -cp "$lib/*" dev.redshank.server.TrainingRun "$work" >"$work/log" 2>&1; then
  echo "$java_home $lib" >"$lib/node.aot.for"
else
  echo "Could not record the cache, so nodes will start more slowly:" >&2
  tail -n 5 "$work/log" >&2
fi
