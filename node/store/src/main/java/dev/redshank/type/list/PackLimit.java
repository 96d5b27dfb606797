package dev.redshank.type.list;

import dev.redshank.store.StoreSettings;
import dev.redshank.store.pack.Listpack;

/** How large one listpack of a list may be, by list-max-listpack-size. A single element may always be larger. */
record PackLimit(int bytes, int elements) {
    private static final int SMALLEST_BYTES = 4096;
    private static final int LARGEST_LEVEL = 5;
    private static final int BYTES_WHEN_COUNTED = 8192;

    static PackLimit of(StoreSettings settings) {
        int size = settings.listMaxListpackSize.get();
        return size >= 0
                ? new PackLimit(BYTES_WHEN_COUNTED, Math.max(1, size))
                : new PackLimit(SMALLEST_BYTES << (-Math.max(size, -LARGEST_LEVEL) - 1), Integer.MAX_VALUE);
    }

    boolean allows(Listpack pack, long moreBytes, int moreElements) {
        return allows(pack.bytes().length() + moreBytes, pack.size() + moreElements);
    }

    boolean allows(long packBytes, int packElements) {
        return packBytes <= bytes && packElements <= elements;
    }

    /** A list is packed again only at half the limit, so that one near it does not convert back and forth. */
    PackLimit half() {
        return new PackLimit(bytes / 2, elements / 2);
    }
}
