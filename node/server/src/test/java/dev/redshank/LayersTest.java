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
import org.junit.jupiter.api.Test;

class LayersTest {

    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(location -> !location.contains("test"))
            .importPackages("dev.redshank");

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
}
