package main

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/anishathalye/porcupine"
)

// A report shows this many operations on each side of a violation.
const shownNeighbours = 8

// check decides whether the operations of one key are linearizable. If they are not, it also
// returns the operations around the violation.
//
// The key's last operation must be a read. Values only grow, so that read shows which indeterminate
// appends took effect and in what order, which keeps the search short. Both uses of it only take
// orders away from the search, so they cannot make a bad history pass.
func check(ops []operation, timeout time.Duration) (porcupine.CheckResult, string, error) {
	slices.SortStableFunc(ops, func(a, b operation) int { return cmp.Compare(a.call, b.call) })
	last := ops[len(ops)-1]
	overlapsLast := func(op operation) bool { return op.ret != never && op.ret > last.call }
	if last.isAppend || slices.ContainsFunc(ops[:len(ops)-1], overlapsLast) {
		return porcupine.Unknown, "", fmt.Errorf("key %q does not end with a GET that follows every reply", last.key)
	}
	ops = slices.DeleteFunc(ops, func(op operation) bool {
		return op.ret == never && !strings.Contains(last.value, op.value)
	})

	history := make([]porcupine.Operation, len(ops))
	for i, op := range ops {
		history[i] = porcupine.Operation{Input: op, Call: op.call, Return: op.ret}
	}
	result, info := porcupine.CheckOperationsVerbose(model(last.value), history, timeout)
	if result != porcupine.Illegal {
		return result, "", nil
	}
	return result, describe(ops, info.PartialLinearizations()[0]), nil
}

// model is a string that starts empty and grows towards its final value.
func model(final string) porcupine.Model {
	return porcupine.Model{
		Init: func() any { return "" },
		Step: func(state, input, _ any) (bool, any) {
			value, op := state.(string), input.(operation)
			if !op.isAppend {
				return op.value == value, value
			}
			value += op.value
			return strings.HasPrefix(final, value) && (op.ret == never || op.length == len(value)), value
		},
	}
}

// describe marks the first operation to return among those that the longest linearization lacks.
func describe(ops []operation, linearizations [][]int) string {
	var longest []int
	for _, each := range linearizations {
		if len(each) > len(longest) {
			longest = each
		}
	}
	culprit := -1
	for i, op := range ops {
		if !slices.Contains(longest, i) && (culprit < 0 || op.ret < ops[culprit].ret) {
			culprit = i
		}
	}
	var text strings.Builder
	for i := max(0, culprit-shownNeighbours); i < min(len(ops), culprit+shownNeighbours+1); i++ {
		mark := " "
		if i == culprit {
			mark = ">"
		}
		fmt.Fprintf(&text, "%s %s\n", mark, ops[i])
	}
	fmt.Fprintf(&text, "  The final value is %q\n", ops[len(ops)-1].value)
	return text.String()
}
