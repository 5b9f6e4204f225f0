"""`tieline plot hs`."""

from tieline.cli.commands.plot._charts import chart_command

command = chart_command("hs", "water --T-max 600C -o chart.csv")
