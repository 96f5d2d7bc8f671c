#version 450
// For each class, by one group: where each group of requests starts on its strip.
#include "view/packer/packer.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS_REQUESTS(0);
READS(1, Packing packing);
READS(2, uint shares[]);
WRITES(3, uint starts[]);

#include "scan.glsl"

void main() {
    uint class_index = gl_WorkGroupID.x;
    uint groups = request_groups.x;
    if (packing.lengths[packing.chosen * CLASSES + class_index] != 0) {
        scan(first_share(packing.chosen, class_index, groups), class_index * groups, groups);
    }
}
