/* Finds the shortest trace that shows a finding. */
#ifndef EVIDENCE_H
#define EVIDENCE_H

#include "compare/findings.h"
#include "compare/witness.h"

/* `taken` are the differences so far, whose traces it does not repeat. */
bool find_evidence(const pair *p, const finding *f, const json_t *taken, witness *w);
/* A trace gives all undefined registers one value. This finds one with which the finding shows. */
bool find_telling_value(const pair *p, const finding *f, uint32_t *value);

#endif
