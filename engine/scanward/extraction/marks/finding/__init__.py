"""From a box that an author draws round some options to the questions that they answer."""
