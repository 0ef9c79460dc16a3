// Charts as SVG. Text and grid take the colour of their surroundings, so they suit a dark page too.
#pragma once

#include "ucmf/core/types.hpp"

namespace ucmf {

/// Colours by number. The first ten are the easiest to tell apart.
std::string colour(Index number);
constexpr Index no_colour = -1;  ///< Grey.

constexpr int panel_width = 300;

/// One chart: SVG elements within `panel_width` × `height`.
struct Panel {
    std::string title;
    std::string subtitle;
    int height = 0;
    std::string elements;
};

struct LegendEntry {
    std::string name;
    Index colour = 0;
};

/// Panels that share a legend.
struct Figure {
    std::string title;
    std::string caption;
    std::vector<LegendEntry> legend;
    std::vector<Panel> panels;
};

struct Curve {
    struct Point {
        double x;
        double y;
        double deviation = 0;
    };
    Index colour = 0;
    std::vector<Point> points;  ///< Those that are not finite are left out.

    /// From two lists of one length, with each y times `factor`.
    static Curve of(Index colour, const std::vector<double>& xs, const std::vector<double>& ys,
                    double factor);
};

enum class Axes { fitted, percent };  ///< To the curves and x = 0, or both from 0 to 100.

/// Curves of many points. The panel has no elements if there is nothing to draw.
Panel line_chart(std::string title, const std::string& x_label, std::vector<Curve> curves,
                 Axes axes = Axes::fitted);

/// Curves of a few marked points with their deviations, over a logarithmic axis.
Panel sweep_chart(std::string title, const std::string& x_label, std::vector<Curve> curves);

struct Bar {
    std::string name;
    std::string value_text;
    Index colour = 0;
    double value = 0;
    double deviation = 0;
};

/// Horizontal bars from 0, each under its name and value. The scale reaches `whole` at least.
Panel bar_chart(std::string title, const std::vector<Bar>& bars, double whole);

struct Layer {
    Index colour = 0;
    std::vector<double> values;
};

/// A column for each position in the layers, stacked from 0, on an axis that reaches `top`.
Panel column_chart(std::string title, const std::string& x_label, const std::vector<Layer>& layers,
                   double top);

struct Dot {
    double x;
    double y;
    Index colour = 0;
};

/// Without axes, and with the same scale in both directions.
Panel scatter_chart(std::string title, const std::vector<Dot>& dots);

/// Dots beside the line on which x and y are equal.
Panel agreement_chart(std::string title, const std::string& x_label, const std::vector<Dot>& dots);

/// The whole figure as an SVG file, with its panels' titles and its legend.
std::string to_svg(const Figure& figure);

}  // namespace ucmf
