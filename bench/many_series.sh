#!/usr/bin/env bash
# Times the command on 10,000 series of 250 values, on one core and on two, for each
# layout of the file, and checks that the results are the same. Run it on a quiet
# machine: the last column, the cores that were busy, shows when it was not.
#
#	bench/many_series.sh [REPEATS]
set -euo pipefail
repeats=${1:-3}
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT
go build -C "$(dirname "$0")/.." -o "$dir/fdinfer" ./cmd/fdinfer
cd "$dir"
./fdinfer simulate --params d=0.3 -n 250 --count 10000 >wide.csv
./fdinfer simulate --params d=0.3 -n 250 --count 10000 --json >lines.jsonl
awk -F'[][]' 'BEGIN { print "id,t,x" } { n = split($2, x, ","); for (t = 1; t <= n; t++) print "x" NR "," t "," x[t] }' lines.jsonl >long.csv

# best CORES ARGS... prints the elapsed, user and system seconds of the quickest run.
best() {
	local TIMEFORMAT='%R %U %S' cores=$1
	shift
	for _ in $(seq "$repeats"); do
		{ time GOMAXPROCS=$cores ./fdinfer "$@" --json >"results.$cores"; } 2>&1
	done | sort -n | sed -n 1p
}

# row LABEL ARGS... prints one line of the table. Rows of one label must agree.
row() {
	local label=$1 one two
	shift
	one=$(best 1 "$@")
	two=$(best 2 "$@")
	[ -e "expected.$label" ] || cp results.1 "expected.$label"
	cmp results.1 "expected.$label"
	cmp results.2 "expected.$label"
	echo "$label $2 $one $two" | awk '{ printf "%-6s %-12s %8.2f %8.2f %6.2f %8.2f %8.2f %5.2f %4.2f\n", $1, $2, $3, $6, $3 / $6, $4 + $5, $7 + $8, ($4 + $5) / $3, ($7 + $8) / $6 }'
}

printf '%-6s %-12s %8s %8s %6s %8s %8s %10s\n' job file '1 core' '2 cores' ratio 'CPU, 1' 'CPU, 2' busy
for file in 'lines.jsonl --all-columns' 'wide.csv --all-columns' 'long.csv --by id'; do
	read -ra source <<<"$file"
	row fit fit "${source[@]}"
done
row test test wide.csv --all-columns --null d=0.3 --method fdes-wald --draws 1000
