#version 450
// Chooses the least coarsening whose pages fit the pool, and keeps the last one while that is near it.
#include "sources/lamp_pages/pool.glsl"

layout(local_size_x = 1) in;

WRITES(1, LampChoice choice);
WRITES(2, LampPlan plan);

// The shares of the pool that a new choice may fill, when it must be made and when it only could be.
const float FORCED_FILL = 0.92;
const float FREE_FILL = 0.75;

void main() {
    // At the greatest coarsening only the roots are left.
    int forced = MOST_LAMP_STEPS;
    int free = MOST_LAMP_STEPS;
    int held = choice.last - 1;
    bool holds = held == MOST_LAMP_STEPS;
    int pages = 0;
    for (int step = MOST_LAMP_STEPS - 1; step >= max(plan.least_coarsening, choice.strain); step--) {
        pages += plan.more_pages[step];
        if (pages <= FORCED_FILL * pool.pages) forced = step;
        if (pages <= FREE_FILL * pool.pages) free = step;
        if (step == held) holds = pages <= int(pool.pages);
    }
    plan.coarsening = holds ? min(held, free) : forced;
    choice.last = plan.coarsening + 1;
}
