/* Does software written for A run on B? Each file asks the model in tools/model/ one question.
 *
 *   pair          Which addresses does each treat alike, and what does an access there reach?
 *   cells         Which cell of A's RAM goes with which of B's?
 *   effects       In which states do the two differ, and how?
 *   blame         Which writes lead there, and which are safe?
 *   findings      What would a person call one difference?
 *   arrangement   Can B show every arrangement of banks that A can?
 *   script        What is the shortest way to a state?
 *   evidence      Which trace shows a finding? It searches with `hunt` and `flash_probes`.
 *   witness       Does that trace show it on the real engine?
 *   sample        Where there is no proof, does random traffic find anything?
 *
 * `sets`, `words`, `recipe` and `report` then put the answers into words and JSON.
 */
#ifndef COMPARE_H
#define COMPARE_H

#include "text/report.h"
#include "trace/playback.h"

/* With `size` 0, over every size up to the larger capacity. docs/json.md gives the fields. */
json_t *compare_specs(const bankmap_spec *a, const bankmap_spec *b, uint32_t size);

#endif
