# The report of redis-suite. It reads redis-suite.known, then each log with `unit` and `server` (0 is ours) set before it.

function record(outcome, name,    id, nth) {
  totals[server, outcome]++
  id = unit ": " name
  nth = ++seen[server, id]
  if (nth > 1) id = id " (#" nth ")"
  outcomes[server, id] = outcome
  if (server == 1 && outcome == "passed") redis_passed[++redis_count] = id
}

FILENAME ~ /\.known$/ {
  if (/^[^# ]/) listed[++listed_count] = $0
  else if (/^ +[^ ]/) while (explained < listed_count) reasons[listed[++explained]] = $0
  next
}
FNR == 1 { ended = 0 }
/^ +The End$/ { ended = 1 }
ended { next }
sub(/^\[ok\]: /, "") { sub(/ \([0-9]+ ms\)$/, ""); record("passed", $0); next }
sub(/^\[err\]: /, "") { sub(/ in tests\/[^ ]*\.tcl$/, ""); record("failed", $0); next }
/^\[exception\]: / { totals[server, "failed"]++ }
/^\[(skip|ignore)\]: / { totals[server, "skipped"]++ }

END {
  for (i = 1; i <= redis_count; i++) {
    id = redis_passed[i]
    if (outcomes[2, id] != "passed") continue
    counted++
    if (outcomes[0, id] == "passed") {
      passed++
      if (id in reasons) print "Listed, but passed: " id
    } else if (id in reasons) {
      print "Known: " id "\n" reasons[id]
    } else {
      unexplained++
      print (outcomes[0, id] == "failed" ? "FAILED: " : "NEVER RAN: ") id
    }
  }
  split("Redshank Redis Valkey", names)
  printf "\n%-9s %7s %7s %7s\n", "", "passed", "failed", "skipped"
  for (i = 0; i < 3; i++) printf "%-9s %7d %7d %7d\n", names[i + 1], totals[i, "passed"], totals[i, "failed"], totals[i, "skipped"]
  share = counted ? 100 * passed / counted : 0
  printf "\nRedshank passes %d of the %d cases that both peers pass: %.2f%%\n", passed, counted, share
  if (unexplained) print "Failing cases that scripts/redis-suite.known does not explain: " unexplained
  if (share < 99) print "That is under the required 99%."
  exit (unexplained || share < 99)
}
