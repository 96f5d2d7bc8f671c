// The light-space z that a wanted page must serve. Needs the buffer `plan`.

bool is_seen(Need need) {
    return need.seen.x <= plan.coarsening && plan.coarsening < need.seen.y;
}

bool is_around(Need need) {
    return plan.coarsening < need.around_end;
}

// With room for a receiver's normal offset and for its plane across the filter.
vec2 heights_needed(Need need, uint level) {
    vec2 around = clipmap.focus.z + vec2(-1.0, 1.0) * clipmap.around * span_of(level);
    vec2 seen = is_seen(need) ? need.seen_heights : around;
    vec2 heights = is_around(need) ? vec2(min(seen.x, around.x), max(seen.y, around.y)) : seen;
    return heights + vec2(-STOREY, STOREY + clipmap.headroom) * texel_of(level);
}

// Half as many again as are needed, so that the camera can move before the page is drawn anew.
int storeys_for(vec2 heights, uint level) {
    float needed = (heights.y - heights.x) / (STOREY * texel_of(level));
    return max(2 * int(min(0.75 * needed, 1e8) + 2.0), LEAST_STOREYS);
}
