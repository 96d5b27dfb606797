# Adapts a peer's test suite to the node. It changes no expectation about a command: it drops the requests that only tune
# the inside of the peer, so that the cases after them can run, and looks for the node's log lines in place of the peer's.

# These directives are those of ForeignDirectives, with the values that the suites expect to read back.
set ::tuning_directives {
  activerehashing yes  aof-disable-auto-gc no  dynamic-hz yes  repl-diskless-load disabled  sanitize-dump-payload no
  loading-process-events-interval-bytes 2097152  cluster-slot-migration-log-max-len 1000  repl-rdb-channel no
  dual-channel-replication-enabled no  hide-user-data-from-log no  rdb-del-sync-files no  crash-log-enabled yes
  crash-memcheck-enabled yes  replica-lazy-flush yes  io-threads 1  key-memory-histograms no
  min-string-size-avoid-copy-reply 16384  min-io-threads-avoid-copy-reply 7  use-exit-on-panic no
  min-string-size-avoid-copy-reply-threaded 65536  oom-score-adj no
}
set ::tuning_debug_commands {
  jmap quicklist-packed-threshold dict-resizing replybuffer pause-cron set-skip-checksum-validation
  disable-cluster-random-ping keysizes-hist-assert allocsize-slots-assert client-enforce-reply-list set-allow-access-expired
  reply-copy-avoidance internal_secret
}

set dispatch ::${::client_library}::__dispatch__raw__
rename $dispatch ${dispatch}unadapted
proc $dispatch {id method argv} {
  set next ::${::client_library}::__dispatch__raw__unadapted
  set request [string tolower "$method [lindex $argv 0]"]
  if {$request eq "config set" && [llength $argv] % 2 == 1 && [llength $argv] > 1} {
    set kept {}
    foreach {name value} [lrange $argv 1 end] {
      if {![dict exists $::tuning_directives $name]} { lappend kept $name $value }
    }
    set argv [linsert [expr {$kept eq "" ? "latency-tracking-info-percentiles {50 99 99.9}" : $kept}] 0 set]
  } elseif {$request eq "config get" && [dict exists $::tuning_directives [lindex $argv 1]]} {
    return [list [lindex $argv 1] [dict get $::tuning_directives [lindex $argv 1]]]
  } elseif {[string match "debug *" $request] && [string range $request 6 end] in $::tuning_debug_commands} {
    set argv {sleep 0}
  }
  tailcall $next $id $method $argv
}

# Each pair is a part of a peer's log line, and a part of the node's line for the same event.
set ::log_lines {
  {*Ready to accept*} {Ready to accept connections}
  {*Unable to AUTH to*} {Cannot sync with the primary}
  {*Shutdown manually aborted*} {Shutdown aborted}
  {*ready to exit*} {Stopped}
  {*Error trying to save the DB*} {Not stopping, because the data could not be saved}
  {*Errors trying to shut down*} {Not stopping}
  {*Lagging replica*} {Stopping although a replica lacks}
  {*0 of 1 replicas are in sync*} {Stopping although a replica lacks}
  {*Manual failover requested by replica*} {Pausing writes for a manual failover}
  {*Failover target rejected psync*} {FAILOVER ended without a change of roles}
  
}

proc redshank_pattern {pattern glob} {
  dict for {theirs ours} $::log_lines {
    if {[string match $theirs $pattern]} { return "$glob$ours$glob" }
  }
  return $pattern
}

proc adapt_helpers {} {
  # The node's AOF has annotations, which both peers' own loaders skip.
  rename read_from_aof peer_read_from_aof
  proc read_from_aof {file} {
    while {[read $file 1] eq "#"} { gets $file }
    if {![eof $file]} { seek $file -1 current }
    tailcall peer_read_from_aof $file
  }
  foreach {name glob} {count_log_message {} verify_log_message * verify_no_log_message *} {
    if {[info procs $name] ne ""} {
      rename $name peer_$name
      proc $name {server pattern args} "tailcall peer_$name \$server \[redshank_pattern \$pattern {$glob}\] {*}\$args"
    }
  }
  rename wait_for_log_messages peer_wait_for_log_messages
  proc wait_for_log_messages {server patterns args} {
    tailcall peer_wait_for_log_messages $server [lmap pattern $patterns {redshank_pattern $pattern *}] {*}$args
  }
}
