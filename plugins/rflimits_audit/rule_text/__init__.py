"""`rflimits audit` on a rule's own text: comparing its tables of limits with an edition. See docs/confirming.md."""
