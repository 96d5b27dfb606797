package dev.redshank.operator.plan;

import java.util.List;

final class Steps {
    private Steps() {}

    static <T extends Step> List<T> only(Class<T> type, List<Step> steps) {
        return steps.stream().filter(type::isInstance).map(type::cast).toList();
    }

    static List<String> actions(List<Step> steps) {
        return steps.stream()
                .filter(step -> !(step instanceof Step.Idle))
                .map(Step::message)
                .toList();
    }
}
