package dev.redshank.bench;

import java.util.Collections;
import java.util.Locale;
import java.util.Map;

/** Draws ratios as an SVG of horizontal bars, with a line where we would be level with the peer. */
final class Chart {
    private static final int LABELS_WIDTH = 320;
    private static final int BARS_WIDTH = 380;
    private static final int WIDTH = LABELS_WIDTH + BARS_WIDTH + 60;
    private static final int TOP = 44;
    private static final int ROW_HEIGHT = 22;

    private Chart() {}

    static String svg(Map<String, Double> ratios) {
        if (ratios.isEmpty()) {
            throw new BenchException("--chart draws request rates, and this run measured none");
        }
        double unit = BARS_WIDTH / Math.max(1, Collections.max(ratios.values()));
        int bottom = TOP + ROW_HEIGHT * ratios.size();
        StringBuilder svg = new StringBuilder(String.format(Locale.ROOT, """
                <svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="13">
                <rect width="100%%" height="100%%" fill="white"/>
                <text x="12" y="24" font-weight="bold">Requests per CPU-second, as a ratio to the better of Redis and Valkey</text>
                """, WIDTH, bottom + 26));
        int y = TOP;
        for (Map.Entry<String, Double> row : ratios.entrySet()) {
            double ratio = row.getValue();
            svg.append(String.format(
                    Locale.ROOT,
                    "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">%s</text>\n",
                    LABELS_WIDTH - 8,
                    y + 13,
                    row.getKey()));
            svg.append(String.format(
                    Locale.ROOT,
                    "<rect x=\"%d\" y=\"%d\" width=\"%.0f\" height=\"16\" fill=\"%s\"/>\n",
                    LABELS_WIDTH,
                    y,
                    ratio * unit,
                    ratio >= 1 ? "#c2410c" : "#94a3b8"));
            svg.append(String.format(
                    Locale.ROOT,
                    "<text x=\"%.0f\" y=\"%d\">%.2fx</text>\n",
                    LABELS_WIDTH + Math.max(1, ratio) * unit + 6,
                    y + 13,
                    ratio));
            y += ROW_HEIGHT;
        }
        double level = LABELS_WIDTH + unit;
        svg.append(String.format(Locale.ROOT, "<path d=\"M%.0f %dV%d\" stroke=\"black\"/>\n", level, TOP - 4, bottom));
        svg.append(String.format(
                Locale.ROOT, "<text x=\"%.0f\" y=\"%d\" text-anchor=\"middle\">1x</text>\n", level, bottom + 16));
        return svg.append("</svg>\n").toString();
    }
}
