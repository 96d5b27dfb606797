package dev.redshank.e2e.differential;

import dev.redshank.e2e.support.Product;
import dev.redshank.e2e.support.Reply;
import java.util.List;
import java.util.Map;

/** Makes random commands of one family. */
interface Generator {
    /** How many commands a round sends, after which the data is compared and flushed. */
    int COMMANDS_PER_ROUND = 1500;

    /** One command, whose words are text or numbers. Its outcome must not depend on time or chance. */
    List<?> next(Dice dice);

    /** Hides what may differ between correct servers, such as an undefined order. The name is in upper case. */
    default Reply normalise(String name, List<?> command, Reply reply) {
        return reply;
    }

    /** Directives to set everywhere for this round, such as small limits for the packed encodings. */
    default Map<String, String> settings(Dice dice) {
        return Map.of();
    }

    /** The servers that can follow this family. The first one's data is the model. */
    default List<Product> peers() {
        return List.of(Product.VALKEY, Product.REDIS, Product.REDIS_8);
    }
}
