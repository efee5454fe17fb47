#include "output.h"

#include "loader/characters.h"

#include <string.h>

enum { BAR_WIDTH = 24, BAR_PER_FLAT = 3 };

static text cpu_name(void)
{
    text name = text_of("unknown");
    char line[256];
    FILE *info = fopen("/proc/cpuinfo", "r");
    while (info && fgets(line, sizeof line, info)) {
        if (strncmp(line, "model name", strlen("model name")) == 0 && strchr(line, ':')) {
            line[strcspn(line, "\n")] = '\0';
            name = text_of("%s", bm_trim(strchr(line, ':') + 1));
        }
    }
    if (info) {
        fclose(info);
    }
    return name;
}

json_t *new_report(size_t repeats)
{
    return must(json_pack("{so ss sI s[] s[] s[]}", "cpu", string_of(cpu_name().s), "compiler",
                          COMPILER, "repeats", (json_int_t)repeats, "loading", "snapshots",
                          "rows"));
}

static double real_at(const json_t *row, const char *key)
{
    return json_number_value(json_object_get(row, key));
}

static text title_of(const json_t *row)
{
    return text_of("%s: %s", string_at(row, "mapper"), string_at(row, "workload"));
}

void print_bars(const json_t *report)
{
    text title = no_text;
    double first = 1;
    size_t i = 0;
    const json_t *row = NULL;
    print_line(stdout, "%s; %s; medians of %u interleaved repeats", string_at(report, "cpu"),
               string_at(report, "compiler"), number_at(report, "repeats"));
    json_array_foreach (json_object_get(report, "rows"), i, row) {
        if (strcmp(title.s, title_of(row).s) != 0) {
            title = title_of(row);
            first = real_at(row, "ns");
            print_heading(
                text_of("%-40s %8s %7s %9s %7s", title.s, "ns", "spread", "M/s", "ratio").s);
        }
        const double length = BAR_PER_FLAT * real_at(row, "ns") / first + 0.5;
        text bar = text_of("%.*s", length < BAR_WIDTH ? (int)length : BAR_WIDTH,
                           "########################");
        text_add(&bar, "%s", length >= BAR_WIDTH + 1 ? ">" : "");
        const char *baseline = string_at(row, "baseline");
        const bool is_usual = strncmp(baseline, "by hand", strlen("by hand")) == 0 ||
                              strcmp(baseline, string_at(row, "path")) == 0;
        print_line(stdout, "  %-38s %8.3f %6.0f%% %9.0f %7.2f  %s%s", string_at(row, "path"),
                   real_at(row, "ns"), 100 * real_at(row, "spread"),
                   real_at(row, "per_second") / 1e6, real_at(row, "ratio"), bar.s,
                   is_usual ? "" : text_of(" (to %s)", baseline).s);
    }
    print_heading("Loading and compiling");
    json_array_foreach (json_object_get(report, "loading"), i, row) {
        print_line(stdout, "  %-38s %8.0f us", string_at(row, "mapper"), real_at(row, "us"));
    }
    json_array_foreach (json_object_get(report, "snapshots"), i, row) {
        if (i == 0) {
            print_heading(text_of("%-40s %8s %8s %8s %8s", "Snapshots, in us", "bytes", "take",
                                  "restore", "memcpy")
                              .s);
        }
        print_line(stdout, "  %-38s %8u %8.1f %8.1f %8.1f",
                   text_of("%s: %s", string_at(row, "mapper"), string_at(row, "contents")).s,
                   number_at(row, "bytes"), real_at(row, "snapshot_us"), real_at(row, "restore_us"),
                   real_at(row, "memcpy_us"));
    }
}

/* A spreadsheet would run a cell that starts like a formula. */
static void print_cell(const char *s)
{
    printf("\"%s", *s != '\0' && strchr("=+-@\t\r", *s) ? "'" : "");
    for (; *s != '\0'; s++) {
        printf(*s == '"' ? "\"%c" : "%c", (uint8_t)*s < ' ' ? '?' : *s);
    }
    printf("\",");
}

void print_csv(const json_t *report)
{
    static const char *const labels[] = {"mapper", "workload", "path", "baseline"};
    size_t i = 0;
    const json_t *row = NULL;
    puts("cpu,compiler,mapper,workload,path,baseline,image_size,ns,spread,per_second,ratio");
    json_array_foreach (json_object_get(report, "rows"), i, row) {
        print_cell(string_at(report, "cpu"));
        print_cell(string_at(report, "compiler"));
        for (size_t l = 0; l < BM_COUNT(labels); l++) {
            print_cell(string_at(row, labels[l]));
        }
        printf("%u,%.4f,%.3f,%.0f,%.3f\n", number_at(row, "image_size"), real_at(row, "ns"),
               real_at(row, "spread"), real_at(row, "per_second"), real_at(row, "ratio"));
    }
}

bool checksums_agree(const json_t *report)
{
    bool agree = true;
    size_t i = 0;
    const json_t *row = NULL;
    json_array_foreach (json_object_get(report, "rows"), i, row) {
        if (!json_is_true(json_object_get(row, "checksum_agrees"))) {
            print_line(stderr, "%s: '%s' read other bytes than the last path", title_of(row).s,
                       string_at(row, "path"));
            agree = false;
        }
    }
    json_array_foreach (json_object_get(report, "snapshots"), i, row) {
        if (!json_is_true(json_object_get(row, "checksum_agrees"))) {
            print_line(stderr, "%s: a snapshot did not come back whole", string_at(row, "mapper"));
            agree = false;
        }
    }
    return agree;
}

static void print_ratio(FILE *to, const char *label, const json_t *row)
{
    print_line(to, "%s: %s: %s is %.2f times %s; the limit is %.2f", label, title_of(row).s,
               string_at(row, "path"), real_at(row, "ratio"), string_at(row, "baseline"),
               real_at(row, "limit"));
}

bool limits_are_met(const json_t *report, FILE *to)
{
    const json_t *worst = NULL;
    double worst_share = 0;
    size_t i = 0;
    const json_t *row = NULL;
    fputc('\n', to);
    json_array_foreach (json_object_get(report, "rows"), i, row) {
        const double share =
            real_at(row, "limit") != 0 ? real_at(row, "ratio") / real_at(row, "limit") : 0;
        if (share > 1) {
            print_ratio(to, "missed", row);
        }
        if (share > worst_share) {
            worst_share = share;
            worst = row;
        }
    }
    if (worst) {
        print_ratio(to, "worst", worst);
    }
    return worst_share <= 1;
}
