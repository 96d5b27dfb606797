package dev.redshank.api;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crdv2.generator.CRDPostProcessor;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.apiextensions.v1.CustomResourceDefinition;
import io.fabric8.kubernetes.api.model.apiextensions.v1.JSONSchemaProps;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/** Makes up for four shortcomings of the generator. */
final class CrdCorrections implements CRDPostProcessor {
    @Override
    public HasMetadata process(HasMetadata generated, String crdSpecVersion) {
        Class<?> type = generated.getMetadata().getName().equals(HasMetadata.getFullResourceName(RedisCluster.class))
                ? RedisCluster.class
                : RedisClusterBackup.class;
        List<String> columns = Arrays.stream(type.getAnnotationsByType(AdditionalPrinterColumn.class))
                .map(AdditionalPrinterColumn::name)
                .toList();
        for (var version : ((CustomResourceDefinition) generated).getSpec().getVersions()) {
            // It sorts columns by path, which would put Age first.
            version.getAdditionalPrinterColumns()
                    .sort(Comparator.comparingInt(column -> columns.indexOf(column.getName())));
            JSONSchemaProps schema = version.getSchema().getOpenAPIV3Schema();
            // It ignores the description of the class.
            schema.setDescription(type.getAnnotation(JsonClassDescription.class).value());
            dropRepeatedRules(schema);
            emptyObjectDefaults(schema);
        }
        return generated;
    }

    /** It fills the default {} with Java's zeros, which would hide the defaults of the fields. Rules need their fields. */
    private static void emptyObjectDefaults(JSONSchemaProps schema) {
        if (schema.getDefault() instanceof ObjectNode fields
                && schema.getXKubernetesValidations().isEmpty()) {
            fields.removeAll();
        }
        schema.getProperties().values().forEach(CrdCorrections::emptyObjectDefaults);
    }

    /** It finds a record component's rules twice, on the field and on the accessor. */
    private static void dropRepeatedRules(JSONSchemaProps schema) {
        schema.setXKubernetesValidations(
                schema.getXKubernetesValidations().stream().distinct().toList());
        schema.getProperties().values().forEach(CrdCorrections::dropRepeatedRules);
    }
}
