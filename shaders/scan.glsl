// A prefix sum by one group, from the `shares` of the groups of another pass to their `starts`.

shared int sums[GROUP_SIZE];

// Returns the sum of all `count` shares, in the last invocation.
uint scan(uint first_share, uint first_start, uint count) {
    uint lane = gl_LocalInvocationID.x;
    uint chunk = (count + GROUP_SIZE - 1) / GROUP_SIZE;
    uint first = min(lane * chunk, count);
    uint end = min(first + chunk, count);
    uint sum = 0;
    for (uint i = first; i < end; i++) {
        sum += shares[first_share + i];
    }
    sums[lane] = int(sum);
    barrier();

    uint start = 0;
    for (uint other = 0; other < lane; other++) {
        start += sums[other];
    }
    for (uint i = first; i < end; i++) {
        starts[first_start + i] = start;
        start += shares[first_share + i];
    }
    return start;
}
