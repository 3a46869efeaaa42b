import numpy as np

from lotframe import compare, plan
from lotframe.report import plot_costs, plot_gaps, plot_orders


def test_the_plots_show_the_results_figures():
    comparison = compare([[10, 10]], ["l4l", "ww"], [1, 2], setup_cost=30, holding_cost=1)
    assert [line.get_ydata().tolist() for line in plot_gaps(comparison).axes[0].lines] == [[50, 50], [50, 0]]
    assert [bar.get_width() for bar in plot_costs(comparison, 2).axes[0].patches] == [30, 60, 10, 0]
    stock, orders = plot_orders(plan([10, 10], setup_cost=30, holding_cost=1)).axes[0].lines
    assert (np.asarray(stock.get_ydata()).tolist(), orders.get_ydata().tolist()) == ([10, 0], [20])
