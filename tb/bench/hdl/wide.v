// A wide-arithmetic benchmark: 256-bit Montgomery multiplication, a 32-bit digit a cycle, beside a hash round on 512
// bits. Each feeds the other. It drives itself; hold rst for one edge.

module wide (
    input clk,
    input rst,
    output reg [31:0] checksum
);
  wire done;
  wire [255:0] product;
  wire [511:0] state;
  wire [255:0] half = state[511:256] ^ state[255:0];
  wire [127:0] quarter = half[255:128] + half[127:0];

  montgomery multiplier (.clk(clk), .rst(rst), .next({1'b0, half[254:0]}), .done(done), .product(product));
  hash_round hash (.clk(clk), .rst(rst), .absorb(done), .block(product), .state(state));

  always @(posedge clk) begin
    if (rst) checksum <= 32'd0;
    else checksum <= {checksum[30:0], checksum[31]} ^ quarter[127:96] ^ quarter[95:64] ^ quarter[63:32] ^ quarter[31:0];
  end
endmodule

// Every nine cycles, product becomes product * next / 2^256, modulo the prime 2^256 - 2^32 - 977.
module montgomery (
    input clk,
    input rst,
    input [255:0] next,
    output reg done,
    output reg [255:0] product
);
  localparam [255:0] MODULUS = 256'hffffffff_ffffffff_ffffffff_ffffffff_ffffffff_ffffffff_fffffffe_fffffc2f;
  localparam [31:0] INVERSE = 32'hd2253531;  // -1 / MODULUS, modulo 2^32

  reg [255:0] digits;
  reg [256:0] total;
  reg [3:0] step;
  wire [289:0] added = {33'd0, total} + {34'd0, product} * {258'd0, digits[31:0]};
  wire [31:0] factor = added[31:0] * INVERSE;
  wire [289:0] cleared = added + {34'd0, MODULUS} * {258'd0, factor};
  wire [256:0] less = total - {1'b0, MODULUS};

  always @(posedge clk) begin
    if (rst) begin
      product <= 256'h01234567_89abcdef_02468ace_13579bdf_fedcba98_76543210_0f1e2d3c_4b5a6978;
      digits <= 256'd3;
      total <= 257'd0;
      step <= 4'd0;
      done <= 1'b0;
    end else if (step == 4'd8) begin
      product <= total >= {1'b0, MODULUS} ? less[255:0] : total[255:0];
      digits <= next;
      total <= 257'd0;
      step <= 4'd0;
      done <= 1'b1;
    end else begin
      total <= cleared[288:32];
      digits <= digits >> 32;
      step <= step + 4'd1;
      done <= 1'b0;
    end
  end
endmodule

// One round a cycle in the manner of SHA-512, on eight words of 64 bits, with a rotation that depends on the data.
module hash_round (
    input clk,
    input rst,
    input absorb,
    input [255:0] block,
    output reg [511:0] state
);
  function [63:0] rotate(input [63:0] word, input [5:0] by);
    rotate = (word >> by) | (word << (7'd64 - {1'b0, by}));
  endfunction

  reg [255:0] schedule;
  reg [63:0] tweak;
  wire [63:0] a, b, c, d, e, f, g, h;
  assign {a, b, c, d, e, f, g, h} = state;
  wire [63:0] word = schedule[63:0];
  wire [63:0] first = h + (rotate(e, 6'd14) ^ rotate(e, 6'd18) ^ rotate(e, 6'd41)) + (e & f ^ ~e & g) + tweak + word;
  wire [63:0] second = (rotate(a, 6'd28) ^ rotate(a, 6'd34) ^ rotate(a, 6'd39)) + (a & b ^ a & c ^ b & c);

  always @(posedge clk) begin
    if (rst) begin
      state <= {8{64'h01234567_89abcdef}};
      schedule <= 256'd1;
      tweak <= 64'd0;
    end else begin
      state <= {first + second, a, b, c, d + first, e, f, g};
      tweak <= tweak + 64'h9e3779b9_7f4a7c15;
      if (absorb) schedule <= schedule ^ block;
      else schedule <= {word + rotate(schedule[191:128], word[5:0]) + (schedule[127:64] >> 7), schedule[255:64]};
    end
  end
endmodule
