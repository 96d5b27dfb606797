package dev.redshank.feature.metrics;

/** Writes Prometheus's text format. A name that ends in {@code _total} is a counter, and any other a gauge. */
final class Exposition {
    static final String CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private static final String PREFIX = "redshank_";

    private final StringBuilder text = new StringBuilder();
    private String name = "";

    /** Begins the metric to which the following samples belong. */
    Exposition metric(String shortName, String help) {
        name = PREFIX + shortName;
        text.append("# HELP ").append(name).append(' ').append(help).append('\n');
        text.append("# TYPE ").append(name).append(name.endsWith("_total") ? " counter\n" : " gauge\n");
        return this;
    }

    /** Labels are given as name, value, name, value. */
    void sample(Object number, String... labels) {
        text.append(name);
        for (int i = 0; i < labels.length; i += 2) {
            String value =
                    labels[i + 1].replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n");
            text.append(i == 0 ? '{' : ',')
                    .append(labels[i])
                    .append("=\"")
                    .append(value)
                    .append('"');
        }
        text.append(labels.length == 0 ? " " : "} ").append(number).append('\n');
    }

    String text() {
        return text.toString();
    }
}
