package dev.redshank.transfer;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.redshank.transfer");

    @Test
    void noPackageIsOnACycle() {
        slices().matching("dev.redshank.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void theToolDoesNotUseTheServer() {
        noClasses()
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(
                        "dev.redshank.server..",
                        "dev.redshank.engine..",
                        "dev.redshank.commands..",
                        "dev.redshank.feature..",
                        "io.netty..")
                .check(CLASSES);
    }
}
