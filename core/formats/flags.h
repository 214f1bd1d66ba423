#ifndef VANE_CORE_FORMATS_FLAGS_H_
#define VANE_CORE_FORMATS_FLAGS_H_

#include <cstdint>

#include "CLI/CLI.hpp"
#include "core/formats/reader.h"

namespace vane {

// Adds the flags of a command that reads a graph file. `options` must outlive
// the parse.
inline void AddReadFlags(CLI::App& app, ReadOptions* options) {
  app.add_option("--format", options->format,
                 "edgelist, csv, tsv, seq, metis, mtx, konect, dimacs, "
                 "adjlist, sif, graphml, json or jsonl (default: detect it)")
      ->type_name("FORMAT");
  app.add_option("--columns", options->columns,
                 "The columns with an edge's ends, by name or counted from 1")
      ->type_name("A,B");
  app.add_flag_function(
      "--header,!--no-header",
      [options](int64_t count) { options->header = count > 0; },
      "Whether the first row names the columns (default: detect it)");
  app.add_option("--encoding", options->encoding,
                 "The file's encoding, such as CP1251 (default: detect it)")
      ->type_name("NAME");
  app.add_flag("--names", options->names,
               "Ids are text; hash each to a 64-bit number");
  app.add_flag("--skip-bad", options->skip_bad,
               "Count bad lines and go on instead of stopping");
  app.add_option("--separator", options->separator,
                 "A character, tab or space (default: detect it)")
      ->type_name("C");
  app.add_flag("--bipartite", options->bipartite,
               "The two columns are separate kinds of id, such as users and "
               "films");
  app.add_option("--id-attribute", options->id_attribute,
                 "In GraphML or JSON, the attribute that names a node")
      ->type_name("NAME");
  app.add_option("--action-column", options->action_column,
                 "The column that says insert or delete, or none; WORD is the "
                 "one that deletes")
      ->type_name("COLUMN[=WORD]");
  app.add_option("--direction-column", options->direction_column,
                 "The column that says directed or undirected, or none")
      ->type_name("COLUMN");
  app.add_flag("--strict", options->strict, "Make a warning an error");
}

// Adds the flags of a command that also reads times and weights.
inline void AddValueFlags(CLI::App& app, ReadOptions* options) {
  app.add_option("--time-column", options->time_column,
                 "The column with times, by name or counted from 1, or none; "
                 "or several, as in date,time")
      ->type_name("COLUMN");
  app.add_option("--weight-column", options->weight_column,
                 "The column with weights, by name or counted from 1, or none")
      ->type_name("COLUMN");
  app.add_option("--time-unit", options->time_unit,
                 "s, ms, us, ns or excel, for times that are numbers (default: "
                 "detect it)")
      ->type_name("UNIT");
  app.add_option("--date-order", options->date_order,
                 "dmy or mdy, for dates such as 03/04/2024")
      ->type_name("ORDER");
  app.add_option("--time-format", options->time_format,
                 "How times are written, as for strptime: '%d/%m/%y %H:%M'")
      ->type_name("FORMAT");
  app.add_option("--time-zone", options->time_zone,
                 "The zone of times that name none, such as Europe/Berlin "
                 "(default: UTC)")
      ->type_name("ZONE");
  app.add_option(
         "--decimal", options->decimal,
         "point or comma, the decimal mark of weights (default: detect it)")
      ->type_name("MARK");
}

}  // namespace vane

#endif  // VANE_CORE_FORMATS_FLAGS_H_
