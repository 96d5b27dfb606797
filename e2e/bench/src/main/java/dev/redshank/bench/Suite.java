package dev.redshank.bench;

import java.io.IOException;
import java.util.List;

/** A group of rows that are measured together. */
interface Suite {
    /** The conditions, as a sentence for the report. */
    String method();

    /** The report's columns. Ratios are of the first to each of the others. */
    default List<Contender> contenders(List<Contender> all) {
        return all;
    }

    /** Adds one figure for every row and contender, on new processes: two of one program differ in speed. */
    void round(List<Contender> order, Results results) throws IOException, InterruptedException;
}
