"""`tieline plot glide`."""

from tieline.cli.commands.plot._envelopes import envelope_command

command = envelope_command("glide", "The temperature glide against pressure.", "R454C -o glide.svg")
