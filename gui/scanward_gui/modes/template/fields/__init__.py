"""The Fields tab: the list of a template's fields, and the form for the selected one."""
