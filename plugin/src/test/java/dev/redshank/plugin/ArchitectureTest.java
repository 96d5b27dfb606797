package dev.redshank.plugin;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
    private static final JavaClasses CLASSES = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.redshank.plugin");

    @Test
    void noPackageIsOnACycle() {
        slices().matching("dev.redshank.(**)").should().beFreeOfCycles().check(CLASSES);
    }

    @Test
    void thePluginUsesNoModuleButCommon() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.redshank.plugin..",
                        "dev.redshank.common..",
                        "java..",
                        "javax..",
                        "com.fasterxml.jackson..",
                        "org.jspecify..",
                        "picocli",
                        "redis.clients..")
                .check(CLASSES);
    }
}
