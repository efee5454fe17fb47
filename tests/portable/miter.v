// Two exported modules on one bus. `differs` rises when a read reaches different bytes of ROM.
module miter (
    input wire clock, reset, read, io, selected,
    input wire [15:0] address,
    input wire [7:0] data,
    output wire differs
);
    wire [31:0] at_a, at_b;
    wire in_a, in_b;
    a #(.IMAGE_SIZE(32'h40000)) a (clock, reset, 1'b0, address, data, read, !read, 1'b1, io, selected, at_a, in_a);
    b #(.IMAGE_SIZE(32'h40000)) b (clock, reset, 1'b0, address, data, read, !read, 1'b1, io, selected, at_b, in_b);
    assign differs = read && (in_a != in_b || in_a && at_a[17:0] != at_b[17:0]);
endmodule
