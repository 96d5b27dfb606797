package dev.redshank.sentinel;

import dev.redshank.resp.ErrorReply;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** What the components of a sentinel share. */
final class SentinelContext {
    /** Larger epochs are refused, so that counting on never overflows. */
    static final long MAX_EPOCH = 1L << 62;

    final SentinelHost host;
    final RandomGenerator random;
    final SentinelOptions options = new SentinelOptions();
    final Map<String, MonitoredGroup> groups = new LinkedHashMap<>();
    final Set<SimulatedCrash> simulatedCrashes = EnumSet.noneOf(SimulatedCrash.class);
    final StoredState store;
    final HostNames names;
    final ScriptQueue scripts;
    final Events events;
    final Tilt tilt;
    String myId;
    long currentEpoch;
    private final long[] timings =
            Stream.of(Timing.values()).mapToLong(timing -> timing.defaultMs).toArray();

    SentinelContext(SentinelHost host, RandomGenerator random) {
        this.host = host;
        this.random = random;
        store = new StoredState(host);
        names = new HostNames(host, options);
        scripts = new ScriptQueue(this);
        events = new Events(this);
        tilt = new Tilt(this);
        byte[] id = new byte[Hello.ID_LENGTH / 2];
        random.nextBytes(id);
        myId = HexFormat.of().formatHex(id);
    }

    long nowMs() {
        return host.nowMs();
    }

    long since(long thenMs) {
        return host.nowMs() - thenMs;
    }

    long ms(Timing timing) {
        return timings[timing.ordinal()];
    }

    void set(Timing timing, long ms) {
        timings[timing.ordinal()] = ms;
    }

    /** The group that a command names. Throws the command's error reply if there is none. */
    MonitoredGroup group(String name) {
        MonitoredGroup group = groups.get(name);
        if (group == null) {
            throw ErrorReply.err("No such master with that name");
        }
        return group;
    }

    void raiseEpoch(long epoch, MonitoredGroup cause) {
        if (epoch > currentEpoch) {
            currentEpoch = epoch;
            store.changed();
            events.warn("+new-epoch", cause, Long.toString(epoch));
        }
    }

    /** Returns whether the process is ending. */
    boolean crashesAt(SimulatedCrash point) {
        boolean crashes = simulatedCrashes.contains(point);
        if (crashes) {
            host.log().warning("Sentinel CRASH because of SENTINEL simulate-failure");
            host.crash();
        }
        return crashes;
    }
}
