#version 450
// Chooses the least coarsening whose pages fit the pool, and keeps the last one while that is near it.
#include "sources/pages/clipmap.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Demand demand);
WRITES(2, int last_choice); // the coarsening plus 1, or 0 before the first frame
WRITES(3, Plan plan);

// The shares of the pool that a new choice may fill, when it must be made and when it only could be.
const float FORCED_FILL = 0.96;
const float FREE_FILL = 0.85;

shared int page_counts[MOST_STEPS + 1];

// The first coarsening from `step` on that fits a share of the pool, or else `last`.
int first_to_fit(int step, int last, float fill) {
    while (step < last && float(page_counts[step]) > fill * float(clipmap.slots)) {
        step++;
    }
    return step;
}

void main() {
    for (uint step = gl_LocalInvocationID.x; step <= MOST_STEPS; step += GROUP_SIZE) {
        page_counts[step] = demand.more_pages[step];
    }
    barrier();
    if (gl_LocalInvocationID.x != 0) {
        return;
    }
    for (int step = 1; step <= MOST_STEPS; step++) {
        page_counts[step] += page_counts[step - 1];
    }
    int least = clipmap.least_coarsening;
    int held = max(last_choice - 1, least);
    bool holds = last_choice != 0 && page_counts[held] <= clipmap.slots;
    // At the greatest coarsening only the last level is left.
    plan.coarsening = holds ? first_to_fit(least, held, FREE_FILL) : first_to_fit(held, MOST_STEPS, FORCED_FILL);
    last_choice = plan.coarsening + 1;
}
