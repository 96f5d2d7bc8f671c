#version 450
// For each target, mesh and level: the indirect command, with room for its instances.
#include "types.glsl"

layout(local_size_x = GROUP_SIZE) in;

READS(1, Command templates[]);
WRITES(2, uint instance_counts[]);
WRITES(3, Command commands[]);
WRITES(4, Counters counters);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= view.targets * view.commands) {
        return;
    }
    Command command = templates[index % view.commands];
    command.instance_count = instance_counts[index];
    if (command.instance_count != 0) {
        // The order of the instances is left to chance, since it cannot change a depth image.
        command.first_instance = atomicAdd(counters.instances, command.instance_count);
        uint high, low;
        umulExtended(command.instance_count, command.index_count / 3, high, low);
        ADD_WIDE(counters.triangles, low, high);
        // From here on it is where `emit` writes the next instance.
        instance_counts[index] = command.first_instance;
    }
    commands[index] = command;
}
