package dev.redshank.bench;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class CloserTest {
    @Test
    void aFailureIsReportedAndLeavesNothingOpen() {
        List<String> closed = new ArrayList<>();
        Closer closer = new Closer();
        closer.add(() -> closed.add("first"));
        closer.add(() -> {
            throw new IOException("stuck");
        });
        closer.add(() -> closed.add("last"));

        assertThatThrownBy(closer::close).hasMessage("stuck");
        assertThat(closed).containsExactly("last", "first");
    }
}
