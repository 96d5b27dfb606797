# Reads redis-suite.known. With `report` set, it then reads the logs, with `unit` and `server` set before each, and reports.
# Without, it prints the cases that are to be skipped in `unit`, as the suite's patterns.

function as_regex(glob) {
  gsub(/[][\\.+?(){}|^$]/, "\\\\&", glob)
  gsub(/\*/, ".*", glob)
  return "^" glob "$"
}

function record(outcome, name,    id, nth) {
  # A case may name the server that a failover happened to choose.
  gsub(/127\.0\.0\.1:[0-9]+/, "ADDRESS", name)
  id = unit ": " name
  nth = ++seen[server, id]
  if (server == "node") outcomes[id, nth] = outcome
  else if (outcome == "passed") { wanted[++wanted_count] = id; wanted_nth[wanted_count] = nth; wanted_unit[wanted_count] = unit }
}

function entry_for(id,    i) {
  for (i = 1; i <= listed_count; i++) if (id ~ listed[i]) return i
  return 0
}

FILENAME ~ /\.known$/ {
  if (/^[^# ]/) {
    skipped = sub(/^! */, "")
    is_gap[listed_count + 1] = sub(/^\? */, "")
    listed[++listed_count] = as_regex($0)
    colon = index($0, ": ")
    if (skipped && !report && unit ~ as_regex(substr($0, 1, colon - 1))) print "/" as_regex(substr($0, colon + 2))
  } else if (/^ +[^ ]/) explained = listed_count
  next
}
FNR == 1 { ended = 0 }
/^GOOD! No errors|All tests passed without errors/ && server == "node" && unit ~ /failover-loop|psync2/ { ran_to_end[unit] = 1 }
/^\[1\/1 done\]/ && server == "node" && unit ~ /unit\/cluster\/failover$/ { ran_to_end[unit] = 1 }
/^ +The End$/ { ended = 1 }
ended { next }
sub(/^\[ok\]: /, "") { sub(/ \([0-9]+ ms\)$/, ""); record("passed", $0); next }
sub(/^\[err\]: /, "") { sub(/ in tests\/[^ ]*\.tcl$/, ""); record("failed", $0); next }
sub(/^[0-9:]+> /, "") {
  outcome = sub(/: OK$/, "") ? "passed" : "failed"
  sub(/: FAILED.*/, "")
  record(outcome, $0)
}

END {
  if (!report) exit
  for (i = 1; i <= wanted_count; i++) {
    suite = substr(wanted[i], 1, index(wanted[i], "/") - 1)
    outcome = outcomes[wanted[i], wanted_nth[i]]
    # These units choose their cases at random.
    if (outcome == "" && ran_to_end[wanted_unit[i]]) continue
    total[suite]++
    if (outcome == "passed") passed[suite]++
    else if ((entry = entry_for(wanted[i])) > 0) excused[suite] += !is_gap[entry]
    else {
      unexplained++
      if (outcome == "failed") print "Failed: " wanted[i]
      else if (unreached[wanted_unit[i]]++ == 0) print "Not reached, the first of its unit: " wanted[i]
    }
  }
  for (suite in total) {
    counted = total[suite] - excused[suite]
    printf "%s: its own server passes %d cases. Of these %d are excused, and the node passes %d of the other %d (%.1f%%).\n",
      suite, total[suite], excused[suite], passed[suite], counted, counted ? 100 * passed[suite] / counted : 100
  }
  if (explained < listed_count) print "The last entries of redis-suite.known have no reason."
  if (wanted_count == 0) print "No case was run."
  exit (unexplained > 0 || explained < listed_count || wanted_count == 0)
}
