# shellcheck shell=sh
# Defines find_java_home, which prints the home of a Java 25 or later, or explains how to get one and fails.

is_java_25() {
  [ -x "$1/bin/java" ] && [ -r "$1/release" ] || return 1
  while IFS='=".-' read -r name _ major _; do
    if [ "$name" = JAVA_VERSION ]; then
      [ "$major" -ge 25 ]
      return
    fi
  done <"$1/release"
  return 1
}

find_java_home() {
  on_path=$(command -v java) && on_path=$(readlink -f "$on_path")
  for candidate in "${JAVA_HOME:-}" "${on_path%/bin/java}" /usr/lib/jvm/* /opt/java/* \
    /Library/Java/JavaVirtualMachines/*/Contents/Home "${HOME:-}"/.sdkman/candidates/java/* "${HOME:-}"/.jdks/* \
    "${HOME:-}"/.jdks/*/lib/jvm; do
    if [ -n "$candidate" ] && is_java_25 "$candidate"; then
      echo "$candidate"
      return
    fi
  done
  echo "Redshank needs Java 25 or later and found none. Install one, or set JAVA_HOME to it." >&2
  return 1
}
