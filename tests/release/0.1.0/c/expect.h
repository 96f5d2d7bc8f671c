// What the C tests share.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "antumbra.h"
#include "host.h"

static inline void expect(AntumbraStatus found, AntumbraStatus wanted, int line) {
    if (found != wanted || (wanted < 0 && !antumbra_error_message()[0])) {
        fprintf(stderr, "line %d: wanted status %d, but got %d with \"%s\"\n", line, wanted, found,
                antumbra_error_message());
        exit(1);
    }
}

// The call has this status. An error has a message, whose words may change.
#define FAILS(call, status) expect(call, ANTUMBRA_STATUS_##status, __LINE__)
#define WORKS(call) FAILS(call, OK)
#define HOLDS(condition) require(condition, "it is not so that " #condition)

// The call fails with one field of a valid description changed.
#define FAILS_WITH(desc, field, value, call, status)        \
    do {                                                    \
        unsigned char saved[sizeof desc];                   \
        memcpy(saved, &desc, sizeof desc);                  \
        desc.field = value;                                 \
        FAILS(call, status);                                \
        memcpy(&desc, saved, sizeof desc);                  \
    } while (0)

// A struct with a word after it, which a library with a longer struct must leave alone.
#define FENCED(type) struct { type value; uint32_t fence; }
#define FENCE {.fence = 0xcdcdcdcd}
#define IS_WHOLE(fenced) (fenced.fence == 0xcdcdcdcd)

static inline AntumbraCreateInfo info_for(const Gpu *gpu) {
    AntumbraCreateInfo info;
    antumbra_init_create_info(&info, sizeof info);
    info.get_instance_proc_addr = vkGetInstanceProcAddr;
    info.instance = gpu->instance;
    info.physical_device = gpu->physical_device;
    info.device = gpu->device;
    info.queue_family = gpu->queue_family;
    info.debug_utils = VK_TRUE;
    return info;
}

static inline AntumbraMeshDesc cube_desc(void) {
    AntumbraMeshDesc cube;
    antumbra_init_mesh_desc(&cube, sizeof cube);
    cube.vertex_count = 8;
    cube.positions = CORNERS[0];
    cube.index_count = 36;
    cube.indices = TRIANGLES;
    return cube;
}
