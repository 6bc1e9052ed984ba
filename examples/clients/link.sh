#!/usr/bin/env bash
# Links two files through the service: progress on standard error, the links as CSV on standard output.
#
#   link.sh A B SPEC [MAX_FDR] > links.csv
#
# Needs curl 7.76 or later, and jq. Reads STEMLINK_URL and STEMLINK_KEY.
set -euo pipefail
usage="usage: link.sh A B SPEC [MAX_FDR]"
a=${1:?$usage} b=${2:?$usage} spec=${3:?$usage} max_fdr=${4:-}
url=${STEMLINK_URL:-http://127.0.0.1:8080}

# The key goes through a pipe, since other users can see a command's arguments.
api() {
    curl --silent --show-error --no-buffer --fail-with-body \
        --header @<(echo "Authorization:${STEMLINK_KEY:+ Bearer $STEMLINK_KEY}") "${url%/}/v1/$1" "${@:2}"
}

fail() {
    jq --raw-output '.detail // .error.message // "the job was \(.state)"' <<<"$1" >&2
    exit 1
}

job=$(api jobs --form "a=@\"$a\"" --form "b=@\"$b\"" --form "spec=@\"$spec\"") || fail "$job"
id=$(jq --raw-output .id <<<"$job")

# The stream ends with the job, or when the connection drops.
until [ "${followed:-}" = yes ] && jq --exit-status .finished_at <<<"$job" >/dev/null; do
    followed=yes
    api "jobs/$id/events?links=false" | jq --raw-input --raw-output --unbuffered \
        'ltrimstr("data: ") | fromjson? | select(.phase) | "\(.phase) \(100 * .fraction | floor)%"' >&2 ||
        { followed=no && sleep 1; }
    job=$(api "jobs/$id" --retry 5 --retry-connrefused) || fail "$job"
done
[ "$(jq --raw-output .state <<<"$job")" = succeeded ] || fail "$job"
jq --raw-output '"warning: " + .warnings[].message' <<<"$job" >&2

api "jobs/$id/links?format=csv${max_fdr:+&max_fdr=$max_fdr}"
