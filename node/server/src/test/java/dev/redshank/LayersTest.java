package dev.redshank;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import dev.redshank.memory.Allocator;
import dev.redshank.memory.Memory;
import dev.redshank.memory.Slice;
import dev.redshank.store.table.Entries;
import dev.redshank.store.table.Entry;
import dev.redshank.store.table.HashTable;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LayersTest {
    /** From the top down. A package may use those in later rows. */
    private static final List<List<String>> LAYERS = List.of(
            List.of("server"),
            List.of("command"),
            List.of("cluster", "sentinel", "lua", "acl"),
            List.of("replication"),
            List.of("persistence"),
            List.of("aof"),
            List.of("rdb"),
            List.of("journal", "store"),
            List.of("os"),
            List.of("config"),
            List.of("resp", "platform"),
            List.of("memory", "common", "log"));

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test"))
            .importPackages("dev.redshank");

    @Test
    void packagesDependDownwardOnly() {
        List<String> notBelow = new ArrayList<>();
        for (List<String> layer : LAYERS) {
            notBelow.addAll(layer);
            for (String name : layer) {
                noClasses()
                        .that()
                        .resideInAPackage(root(name))
                        .should()
                        .dependOnClassesThat()
                        .resideInAnyPackage(roots(notBelow.stream().filter(other -> !other.equals(name))))
                        .allowEmptyShould(true)
                        .check(CLASSES);
            }
        }
        noClasses().should().resideOutsideOfPackages(roots(notBelow.stream())).check(CLASSES);
    }

    @Test
    void rawAddressesStayInsideMemoryAndStore() {
        noClasses()
                .that()
                .resideOutsideOfPackages(root("memory"), root("store"))
                .should()
                .dependOnClassesThat()
                .belongToAnyOf(Memory.class, Entry.class, Entries.class, HashTable.class)
                .orShould()
                .callMethod(Slice.class, "address")
                .orShould()
                .callMethod(Slice.class, "pointAt", long.class, int.class)
                .orShould()
                .callMethod(Allocator.class, "allocate", long.class)
                .check(CLASSES);
    }

    @Test
    void onlyTheServerTouchesChannelsAndBuffers() {
        noClasses()
                .that()
                .resideOutsideOfPackage(root("server"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("io.netty.channel..", "io.netty.buffer..")
                .check(CLASSES);
    }

    @Test
    void clusterAndSentinelLogicDoNoInputOrOutputAndReadNoClock() {
        noClasses()
                .that()
                .resideInAnyPackage(root("cluster"), root("sentinel"))
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("java.nio.file..", "java.nio.channels..", root("platform"))
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .check(CLASSES);
    }

    private static String root(String name) {
        return "dev.redshank." + name + "..";
    }

    private static String[] roots(Stream<String> names) {
        return names.map(LayersTest::root).toArray(String[]::new);
    }
}
