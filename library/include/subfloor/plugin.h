/* The interface of a decoder plug-in: a shared library with your own decoder for binary codes.
 *
 *     cc -O2 -shared -fPIC decoder.c -o decoder.so
 *     subfloor estimate CODE --plugin decoder.so
 *
 * Each worker thread runs the plug-in in a process of its own, so it need not be thread-safe. What
 * it prints goes to standard error. docs/plugins.md says more.
 */
#ifndef SUBFLOOR_PLUGIN_H
#define SUBFLOOR_PLUGIN_H

/* NOLINTBEGIN: this header is C */
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Later releases go on loading plug-ins of this version. */
#define SUBFLOOR_PLUGIN_VERSION 1

/* Flipping the signs of a codeword's LLRs flips the same decisions, and changes nothing else.
 * Subfloor may then send only the zero word. Two's complement arithmetic seldom has this property.
 */
#define SUBFLOOR_PLUGIN_SYMMETRIC 1U
/* decode() fills in the beliefs. */
#define SUBFLOOR_PLUGIN_BELIEFS 2U

/* A decision that is neither 0 nor 1. It always counts as wrong. */
#define SUBFLOOR_UNDECIDED 2

/* Check c holds the columns row_columns[row_starts[c]] up to, but without,
 * row_columns[row_starts[c + 1]]. They count from 0, and ascend. */
typedef struct subfloor_matrix {
  int32_t columns;
  int32_t checks;
  const int32_t* row_starts;
  const int32_t* row_columns;
} subfloor_matrix;

typedef struct subfloor_plugin {
  uint32_t version; /* SUBFLOOR_PLUGIN_VERSION */
  uint32_t flags;

  /* Returns a decoder, or NULL if it cannot decode this code. The matrix lasts until destroy(). */
  void* (*create)(const subfloor_matrix* matrix);

  /* Decodes one frame, and must give the same answer whenever it gets the same arguments. An LLR
   * is log P(0) / P(1), and is 0 for a punctured column. All three arrays have one entry for each
   * column, and a belief is the final LLR. Returns the iterations used, from 0 to max_iterations.
   */
  int32_t (*decode)(void* decoder, const float* llrs, int32_t max_iterations, uint8_t* decisions,
                    float* beliefs);

  void (*destroy)(void* decoder);
} subfloor_plugin;

/* The one function that a plug-in exports. */
__attribute__((visibility("default"))) const subfloor_plugin* subfloor_get_plugin(void);

#ifdef __cplusplus
}
#endif
/* NOLINTEND */

#endif
