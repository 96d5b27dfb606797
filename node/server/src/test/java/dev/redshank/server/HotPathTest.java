package dev.redshank.server;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.management.ThreadMXBean;
import dev.redshank.log.Log;
import dev.redshank.memory.Buffer;
import dev.redshank.memory.SlabAllocator;
import dev.redshank.resp.Resp;
import java.lang.management.ManagementFactory;
import org.junit.jupiter.api.Test;

class HotPathTest {
    private static final int PAIRS = 1000;
    private static final int BATCHES = 20;

    /** The tests run without the optimising compiler, so no allocation is hidden by escape analysis. */
    @Test
    void getAndSetAllocateNothingOnTheHeap() {
        NodeRig rig = new NodeRig(new SlabAllocator(), Log.SILENT);
        NodeRig.Pipe pipe = rig.connect();
        Buffer batch = new Buffer(new SlabAllocator());
        for (int i = 0; i < PAIRS; i++) {
            batch.append(Resp.command("SET", "key" + i, "v".repeat(32), "EX", "1000"))
                    .append(Resp.command("GET", "key" + i));
        }
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        rig.feed(pipe, batch.contents());

        long before = threads.getCurrentThreadAllocatedBytes();
        for (int i = 0; i < BATCHES; i++) {
            rig.feed(pipe, batch.contents());
        }
        long allocated = threads.getCurrentThreadAllocatedBytes() - before;

        assertThat(pipe.sentBytes()).isEqualTo((BATCHES + 1L) * PAIRS * ("+OK\r\n$32\r\n\r\n".length() + 32));
        // The smallest object has 16 bytes, so under 4 a command leaves room only for what a whole turn needs.
        assertThat(allocated).isLessThan(4L * 2 * PAIRS * BATCHES);
    }
}
