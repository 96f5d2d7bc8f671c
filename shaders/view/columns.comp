#version 450
// For each request in view: the column in which the survey looks for pixels.
#include "view/survey.glsl"

layout(local_size_x = GROUP_SIZE) in;

layout(binding = 0, std140) uniform SunBlock { mat3 sun_axes; };
READS_REQUESTS(1);
READS(2, mat3x4 placements[]);
READS(3, CasterBox boxes[]);
READS(4, Fit fits[]);
WRITES(5, Column columns[]);
WRITES(6, uint distances[]);
WRITES(7, SurveyCounters counters);

void main() {
    uint index = gl_GlobalInvocationID.x;
    if (index >= request_count || fits[index].verdict != VERDICT_DRAWN) {
        return;
    }
    Fit fit = fits[index];
    Request request = requests[index];
    if (request.kind == KIND_SELF) {
        // Its fit is in another light's space. But it falls on its caster, which is in the sun's column.
        CasterBox box = boxes[request.caster];
        fit.low = box.low;
        fit.high = box.high;
        fit.seen = vec4(box.low.xy, box.high.xy);
        fit.origin = origin_of(placements[request.caster]) * sun_axes;
        fit.reach = ENDLESS;
    }
    float spread = longest_side_of(fit) / 16.0 + fit.fringe;
    vec4 rect = fit.seen + fit.origin.xyxy + vec4(-spread, -spread, spread, spread);
    float top = fit.origin.z + fit.high.z;
    columns[index] = Column(rect, vec2(0.0), top + spread, top - fit.reach);
    distances[index] = NONE;
    MEASURE_FOR_GRID(counters.sizes, fit.high.xy - fit.low.xy);
}
