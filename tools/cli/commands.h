/* The commands of `bankmap`, one to a file. Each takes the arguments from its own name on. */
#ifndef COMMANDS_H
#define COMMANDS_H

#include "options/options.h"

exit_status run_export(int argc, char **argv);
exit_status run_list(int argc, char **argv);
exit_status run_show(int argc, char **argv);
exit_status run_check(int argc, char **argv);
exit_status run_compare(int argc, char **argv);
exit_status run_replay(int argc, char **argv);
exit_status run_detect(int argc, char **argv);

#endif
