package dev.redshank.transfer.report;

import com.fasterxml.jackson.annotation.JsonSetter;
import com.fasterxml.jackson.annotation.Nulls;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.util.Map;

/** Reads and writes records. Unknown fields are skipped, so that a later release may add some. */
public final class Json {
    private static final JsonMapper MAPPER = JsonMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .enable(
                    DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                    DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .defaultSetterInfo(JsonSetter.Value.forContentNulls(Nulls.FAIL))
            .build();

    private Json() {}

    public static String line(Object value) {
        return MAPPER.valueToTree(value).toString();
    }

    public static String page(Object value) {
        return MAPPER.valueToTree(value).toPrettyString() + "\n";
    }

    /** The defaults are for the fields that an earlier release did not write. */
    public static <T> T read(byte[] text, Class<T> type, Map<String, String> defaults) throws IOException {
        try {
            if (!(MAPPER.readTree(text) instanceof ObjectNode fields)) {
                throw new IOException("it is not a JSON object");
            }
            defaults.forEach((name, value) -> fields.putIfAbsent(name, fields.textNode(value)));
            return MAPPER.treeToValue(fields, type);
        } catch (JsonProcessingException e) {
            throw new IOException(e.getOriginalMessage(), e);
        }
    }
}
