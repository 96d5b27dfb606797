package dev.redshank.e2e.clients;

import dev.redshank.e2e.support.Product;

/** Finds the clients that {@code scripts/client-libraries} provides. */
final class Peers {
    private Peers() {}

    static String locate(String name) {
        return Product.locate("scripts/client-libraries", name).toString();
    }
}
