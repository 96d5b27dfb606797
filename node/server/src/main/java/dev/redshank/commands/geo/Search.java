package dev.redshank.commands.geo;

import dev.redshank.commands.geo.SearchRequest.Detail;
import dev.redshank.commands.geo.SearchRequest.Order;
import dev.redshank.commands.zset.SortedSets;
import dev.redshank.engine.Call;
import dev.redshank.memory.Slice;
import dev.redshank.resp.ReplyWriter;
import dev.redshank.type.zset.Boundary;
import dev.redshank.type.zset.MemberVisitor;
import dev.redshank.type.zset.SortedSetBuilder;
import dev.redshank.type.zset.SortedSetValue;

/** One run of a search. Results that must be sorted are collected off the heap, as a set scored by distance. */
final class Search {
    @FunctionalInterface
    private interface Hits {
        void accept(Slice member, double score, double meters);
    }

    private final Call call;
    private final SearchRequest request;
    private long results;

    private Search(Call call, SearchRequest request) {
        this.call = call;
        this.request = request;
    }

    static void run(Call call, SearchForm form) {
        SearchRequest request = new SearchRequest(call, form);
        Search search = new Search(call, request);
        if (request.destination != null) {
            search.store(request.destination, form.isGeneral() ? "geosearchstore" : "georadiusstore");
        } else {
            int mark = call.reply().mark();
            search.forEachResult(search::reply);
            call.reply().arrayAt(mark, search.results);
        }
    }

    private void store(Slice destination, String event) {
        SortedSetBuilder stored = new SortedSetBuilder(call.keyspace(), destination);
        forEachResult((member, score, meters) ->
                stored.add(member, request.storesDistance ? request.unit.fromMeters(meters) : score));
        long changes = call.keyspace().changes();
        SortedSets.store(call, destination, stored, event);
        if (request.shape instanceof Polygon && call.keyspace().changes() != changes) {
            StoredResult.log(call, destination);
        }
    }

    private void reply(Slice member, double score, double meters) {
        ReplyWriter reply = call.reply();
        if (!request.details.isEmpty()) {
            reply.array(1L + request.details.size());
        }
        reply.bulk(member);
        for (Detail detail : request.details) {
            switch (detail) {
                case DISTANCE -> reply.bulk(request.unit.format(meters));
                case HASH -> reply.integer((long) score);
                case COORDINATES -> Tile.pointOf(score).writeTo(reply);
            }
        }
    }

    private void forEachResult(Hits hits) {
        SortedSetValue source = request.source;
        if (source == null) {
            return;
        }
        if (request.order == Order.AS_FOUND) {
            find(source, hits);
            return;
        }
        SortedSetBuilder found = new SortedSetBuilder(call.keyspace(), call.arg(1));
        find(source, (member, _, meters) -> found.add(member, meters));
        results = 0;
        found.sorted().visit(0, found.size(), request.order == Order.FARTHEST_FIRST, (member, meters) -> {
            hits.accept(member, source.score(member), meters);
            return ++results < request.count;
        });
    }

    private void find(SortedSetValue source, Hits hits) {
        MemberVisitor filter = (member, score) -> {
            double meters = request.shape.distanceInside(request.center, Tile.pointOf(score));
            if (!Double.isNaN(meters)) {
                hits.accept(member, score, meters);
                results++;
            }
            return !request.any || results < request.count;
        };
        for (Tile tile : Coverage.of(request.center, request.shape)) {
            int from = source.countBefore(new Boundary.Score(tile.firstScore(), false));
            int to = source.countBefore(new Boundary.Score(tile.endScore(), false));
            if (!source.visit(from, to, false, filter)) {
                return;
            }
        }
    }
}
