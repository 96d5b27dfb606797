package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"time"
)

const (
	maxLineBytes = 1 << 20

	// An indeterminate operation may take effect at any time after its call, so it never returns.
	never = math.MaxInt64
)

// An operation is one line of a history, whose fields are separated by tabs:
//
//	call  return  node  key  GET     value
//	call  return  node  key  APPEND  value  length
//	call  ?       node  key  APPEND  value  ?
//
// Times are microseconds since 1970. A missing key reads as the empty value. Each appended value
// is unique, and is not a part of any other run of values.
type operation struct {
	call, ret int64
	node, key string
	isAppend  bool
	value     string
	length    int
}

// readHistory returns the operations of each key.
func readHistory(input io.Reader) (map[string][]operation, error) {
	byKey := map[string][]operation{}
	lines := bufio.NewScanner(input)
	lines.Buffer(nil, maxLineBytes)
	number := 1
	for ; lines.Scan(); number++ {
		op, err := parse(strings.Split(lines.Text(), "\t"))
		if err != nil {
			return nil, fmt.Errorf("line %d: %w", number, err)
		}
		byKey[op.key] = append(byKey[op.key], op)
	}
	if err := lines.Err(); err != nil {
		return nil, fmt.Errorf("line %d: %w", number, err)
	}
	if len(byKey) == 0 {
		return nil, fmt.Errorf("the history is empty")
	}
	return byKey, nil
}

func parse(fields []string) (op operation, err error) {
	op.isAppend = len(fields) == 7 && fields[4] == "APPEND"
	if !op.isAppend && (len(fields) != 6 || fields[4] != "GET") {
		return op, fmt.Errorf("expected a GET with 6 fields or an APPEND with 7")
	}
	op.node, op.key, op.value = fields[2], fields[3], fields[5]
	if op.call, err = strconv.ParseInt(fields[0], 10, 64); err != nil {
		return op, err
	}
	if op.isAppend && fields[1] == "?" && fields[6] == "?" {
		op.ret = never
		return op, nil
	}
	if op.ret, err = strconv.ParseInt(fields[1], 10, 64); err != nil {
		return op, err
	}
	if op.ret < op.call {
		return op, fmt.Errorf("the operation returns before its call")
	}
	if op.isAppend {
		op.length, err = strconv.Atoi(fields[6])
	}
	return op, err
}

func (op operation) String() string {
	start := fmt.Sprintf("%s to %-15s at %s", clock(op.call), clock(op.ret), op.node)
	switch {
	case !op.isAppend:
		return fmt.Sprintf("%s  GET -> %s", start, abbreviate(op.value))
	case op.ret == never:
		return fmt.Sprintf("%s  APPEND %q -> indeterminate", start, op.value)
	default:
		return fmt.Sprintf("%s  APPEND %q -> %d bytes", start, op.value, op.length)
	}
}

// clock gives the time of day, by which an operation is found in the nodes' logs.
func clock(microseconds int64) string {
	if microseconds == never {
		return "?"
	}
	return time.UnixMicro(microseconds).Format("15:04:05.000000")
}

func abbreviate(value string) string {
	const shownBytes = 32
	return fmt.Sprintf("%d bytes ending in %q", len(value), value[max(0, len(value)-shownBytes):])
}
