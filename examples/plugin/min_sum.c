/* A plug-in that equals `--decoder min-sum --schedule layered --scale 0.75`.
 *
 *     cc -O2 -ffp-contract=off -shared -fPIC min_sum.c -o min_sum.so
 *     subfloor estimate wifi:n=648,rate=1/2 --ebn0 4 --plugin min_sum.so
 */
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <subfloor/plugin.h>

#define SCALE 0.75F
#define CLIP 30.0F

typedef struct {
  const subfloor_matrix* matrix;
  float messages[]; /* From the checks, by edge. */
} Decoder;

static void* create(const subfloor_matrix* matrix) {
  Decoder* decoder = malloc(sizeof(Decoder) + matrix->row_starts[matrix->checks] * sizeof(float));
  if (decoder != NULL) decoder->matrix = matrix;
  return decoder;
}

static void update_check(int degree, const int32_t* columns, float* messages, float* totals) {
  float least = FLT_MAX;
  float second = FLT_MAX;
  float sign = SCALE;
  for (int i = 0; i < degree; ++i) {
    const float incoming = totals[columns[i]] -= messages[i];
    const float size = fabsf(incoming);
    const float larger = size > least ? size : least;
    second = larger < second ? larger : second;
    least = size < least ? size : least;
    sign *= copysignf(1, incoming);
  }
  for (int i = 0; i < degree; ++i) {
    const float incoming = totals[columns[i]];
    const float size = SCALE * (fabsf(incoming) == least ? second : least);
    messages[i] = copysignf(size < CLIP ? size : CLIP, sign * copysignf(1, incoming));
    totals[columns[i]] = incoming + messages[i];
  }
}

static int is_codeword(const subfloor_matrix* matrix, const uint8_t* decisions) {
  for (int check = 0; check < matrix->checks; ++check) {
    int sum = 0;
    for (int edge = matrix->row_starts[check]; edge < matrix->row_starts[check + 1]; ++edge) {
      if (decisions[matrix->row_columns[edge]] == SUBFLOOR_UNDECIDED) return 0;
      sum ^= decisions[matrix->row_columns[edge]];
    }
    if (sum != 0) return 0;
  }
  return 1;
}

static int32_t decode(void* self, const float* llrs, int32_t max_iterations, uint8_t* decisions,
                      float* beliefs) {
  Decoder* decoder = self;
  const subfloor_matrix* matrix = decoder->matrix;
  const int32_t* starts = matrix->row_starts;
  memcpy(beliefs, llrs, matrix->columns * sizeof(float));
  memset(decoder->messages, 0, starts[matrix->checks] * sizeof(float));
  int32_t iterations = 0;
  do {
    for (int check = 0; check < matrix->checks; ++check) {
      update_check(starts[check + 1] - starts[check], matrix->row_columns + starts[check],
                   decoder->messages + starts[check], beliefs);
    }
    for (int v = 0; v < matrix->columns; ++v)
      decisions[v] = beliefs[v] == 0 ? SUBFLOOR_UNDECIDED : beliefs[v] < 0;
  } while (++iterations < max_iterations && !is_codeword(matrix, decisions));
  return iterations;
}

const subfloor_plugin* subfloor_get_plugin(void) {
  static const subfloor_plugin plugin = {SUBFLOOR_PLUGIN_VERSION,
                                         SUBFLOOR_PLUGIN_SYMMETRIC | SUBFLOOR_PLUGIN_BELIEFS,
                                         create, decode, free};
  return &plugin;
}
