"""`tieline plot envelope`."""

from tieline.cli.commands.plot._envelopes import envelope_command

command = envelope_command(
    "envelope",
    "The p-T envelope, with its critical point.",
    "R455A -o envelope.png",
    "R290:0.8,pentane:0.2 --basis mole --compare pr-vdw -o envelope.csv",
)
