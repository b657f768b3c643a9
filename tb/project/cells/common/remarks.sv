// What a cell's model says about its parameters, before anything is simulated:
//     if (DATA_WIDTH > 14) frontporch_refuse #("DATA_WIDTH is above 14") too_wide ();
// The message gets the cell's name and the user's file and line. It counts only if a video pin
// depends on the cell.

// The check cannot be made.
module frontporch_refuse #(parameter TEXT = "");
endmodule

// The model leaves out or assumes something.
module frontporch_note #(parameter TEXT = "");
endmodule
