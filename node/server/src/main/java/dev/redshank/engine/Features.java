package dev.redshank.engine;

import java.util.ArrayList;
import java.util.List;

/** All of a node's features, in the order in which they are called. */
public final class Features implements Feature {
    private final List<Feature> all = new ArrayList<>();

    public void add(Feature... features) {
        all.addAll(List.of(features));
    }

    @Override
    public void register(CommandTable table) {
        all.forEach(feature -> feature.register(table));
    }

    @Override
    public void start() {
        all.forEach(Feature::start);
    }

    @Override
    public void loaded() {
        all.forEach(Feature::loaded);
    }

    @Override
    public void tick() {
        all.forEach(Feature::tick);
    }

    @Override
    public void resetClient(Client client) {
        all.forEach(feature -> feature.resetClient(client));
    }

    @Override
    public void describe(Info info) {
        all.forEach(feature -> feature.describe(info));
    }

    @Override
    public void resetStatistics() {
        all.forEach(Feature::resetStatistics);
    }

    @Override
    public void close() {
        all.forEach(Feature::close);
    }
}
