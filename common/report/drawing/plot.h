#pragma once

#include <string>
#include <vector>

#include "common/report/drawing/markup.h"

namespace subfloor {

// Rates on a logarithmic scale against a channel's axis.
struct Plot {
  struct Mark {
    double x = 0;
    double rate = 0;  // 0 if nothing failed, and then `high` is drawn as a bound.
    double low = 0;
    double high = 0;
    bool estimated = false;
    bool lower_bound = false;  // It gets an arrow upwards.
    bool aside = false;        // A second opinion, which no line goes through.
  };

  struct Series {
    std::string label;
    size_t style = 0;  // Picks its colour and its shape.
    std::vector<Mark> marks;
  };

  // How far one series lies below another at one place.
  struct Gain {
    size_t style = 0;  // Of the lower.
    double x = 0;
    double before = 0;
    double after = 0;
    std::string text;
  };

  // A thin line that is no measurement. It is cut to the rates of the series.
  struct Guide {
    std::string label;
    std::vector<Mark> marks;  // Only their places and rates count.
  };

  std::string x_label;
  std::string y_label;
  bool log_x = false;
  std::vector<Series> series;
  bool falls = true;  // Whether the rates are lower on the right.
  std::vector<Gain> gains;
  std::vector<Guide> guides;
  std::vector<std::string> captions;  // Paragraphs under the key.
  std::string description;            // It is in the file, but is not drawn.
};

// An SVG element that needs no style sheet. Series differ in shape as well as in colour. Some
// series has a mark, and every `high` is positive.
Markup DrawPlot(const Plot& plot);

}  // namespace subfloor
