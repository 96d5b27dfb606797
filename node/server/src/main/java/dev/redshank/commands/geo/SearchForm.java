package dev.redshank.commands.geo;

/** The commands that search, which differ in where their arguments are and which options they take. */
enum SearchForm {
    GEORADIUS(6),
    GEORADIUS_RO(6),
    GEORADIUSBYMEMBER(5),
    GEORADIUSBYMEMBER_RO(5),
    GEOSEARCH(2),
    GEOSEARCHSTORE(3);

    private final int firstOption;

    SearchForm(int firstOption) {
        this.firstOption = firstOption;
    }

    int firstOption() {
        return firstOption;
    }

    int sourceIndex() {
        return this == GEOSEARCHSTORE ? 2 : 1;
    }

    /** Whether the center and the shape are options, instead of fixed arguments. */
    boolean isGeneral() {
        return this == GEOSEARCH || this == GEOSEARCHSTORE;
    }

    boolean hasStoreOption() {
        return this == GEORADIUS || this == GEORADIUSBYMEMBER;
    }
}
