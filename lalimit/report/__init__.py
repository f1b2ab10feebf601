"""What a result looks like outside the program: its folder, VTU files, figures and pages."""
