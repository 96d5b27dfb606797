// Command linearizability checks a history of APPEND and GET with Porcupine, one key at a time.
// It exits with 0 if the history is linearizable, 1 if it is not, 2 for bad input, and 3 if it
// could not decide in time.
package main

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/anishathalye/porcupine"
)

const (
	linearizable = iota
	violated
	badInput
	undecided
)

// Later violations are only named, since a broken server has thousands.
const describedViolations = 5

func main() {
	timeout := flag.Duration("timeout", time.Minute, "limit of the search for one key")
	flag.Parse()
	if flag.NArg() != 1 {
		fmt.Fprintln(os.Stderr, "usage: linearizability [-timeout duration] history-file")
		os.Exit(badInput)
	}
	status, err := run(flag.Arg(0), *timeout)
	if err != nil {
		fmt.Fprintln(os.Stderr, "linearizability:", err)
	}
	os.Exit(status)
}

func run(path string, timeout time.Duration) (int, error) {
	file, err := os.Open(path)
	if err != nil {
		return badInput, err
	}
	defer file.Close()
	byKey, err := readHistory(file)
	if err != nil {
		return badInput, err
	}
	violations := 0
	for _, key := range slices.Sorted(maps.Keys(byKey)) {
		result, description, err := check(byKey[key], timeout)
		if err != nil {
			return badInput, err
		}
		switch result {
		case porcupine.Unknown:
			return undecided, fmt.Errorf("key %q was not decided within %s", key, timeout)
		case porcupine.Illegal:
			fmt.Printf("Key %q is not linearizable.\n", key)
			if violations++; violations <= describedViolations {
				fmt.Print(description)
			}
		}
	}
	fmt.Printf("%d of %d keys are linearizable.\n", len(byKey)-violations, len(byKey))
	if violations > 0 {
		return violated, nil
	}
	return linearizable, nil
}
