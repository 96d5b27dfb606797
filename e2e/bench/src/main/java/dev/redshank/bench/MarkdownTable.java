package dev.redshank.bench;

import java.util.List;

/** A table that also reads well in a terminal: names to the left, figures to the right. */
final class MarkdownTable {
    private MarkdownTable() {}

    /** The first line is the header. */
    static String of(List<List<String>> lines) {
        StringBuilder format = new StringBuilder("|");
        StringBuilder rule = new StringBuilder("|");
        for (int column = 0; column < lines.getFirst().size(); column++) {
            int width = width(lines, column);
            format.append(column == 0 ? " %-" : " %").append(width).append("s |");
            rule.repeat('-', width + 1).append(column == 0 ? "-|" : ":|");
        }
        List<String> text = lines.stream()
                .map(cells -> String.format(format.toString(), cells.toArray()))
                .toList();
        return text.getFirst() + "\n" + rule + "\n" + String.join("\n", text.subList(1, text.size())) + "\n";
    }

    private static int width(List<List<String>> lines, int column) {
        return lines.stream()
                .mapToInt(cells -> cells.get(column).length())
                .max()
                .orElseThrow();
    }
}
