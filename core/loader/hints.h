/* What to write instead of the operators of other languages. */
#ifndef BM_HINTS_H
#define BM_HINTS_H

/* For a value that was refused. NULL if it has no such operator. */
const char *bm_hint_for(const char *value);

#endif
