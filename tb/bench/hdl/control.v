// A control-heavy benchmark: a 4 x 4 wormhole packet switch. Random sources feed input queues, round-robin arbiters
// share the outputs, and sinks that stall at random check each packet. It drives itself; hold rst for one edge.
//
// A flit is {last, 16 bits}. A packet is a header {destination, source, length, sequence}, 1 to 8 words, and their sum.

module control (
    input clk,
    input rst,
    output reg [31:0] checksum
);
  wire [3:0] source_valid, source_ready, queue_valid, queue_ready, out_valid, out_ready, forward_valid, forward_ready;
  wire [4*17-1:0] source_flit, queue_flit, out_flit;
  wire [15:0] requests;  // bit 4 * output + input
  wire [15:0] grants;
  wire [4*32-1:0] digests;
  wire [4*8-1:0] drops;

  genvar p, q;
  generate
    for (p = 0; p < 4; p = p + 1) begin : ingress
      wire [3:0] request;
      wire [3:0] accepted;
      packet_source #(.ID(p), .SEED(32'h1badb002 + p * 32'h01234567)) source (
          .clk(clk), .rst(rst), .valid(source_valid[p]), .ready(source_ready[p]), .flit(source_flit[17*p+:17]));
      flit_queue #(.BITS(4)) queue (
          .clk(clk), .rst(rst),
          .in_valid(source_valid[p]), .in_ready(source_ready[p]), .in_flit(source_flit[17*p+:17]),
          .out_valid(queue_valid[p]), .out_ready(queue_ready[p]), .out_flit(queue_flit[17*p+:17]));
      input_router router (
          .clk(clk), .rst(rst), .valid(queue_valid[p]), .ready(queue_ready[p]), .flit(queue_flit[17*p+:17]),
          .request(request), .granted(|{grants[12+p], grants[8+p], grants[4+p], grants[p]}),
          .forward(forward_valid[p]), .accepted(|accepted), .drops(drops[8*p+:8]));
      for (q = 0; q < 4; q = q + 1) begin : crosspoint
        assign requests[4*q+p] = request[q];
        assign accepted[q] = grants[4*q+p] & forward_ready[q];
      end
    end

    for (p = 0; p < 4; p = p + 1) begin : egress
      wire [3:0] grant;
      reg [16:0] chosen;
      assign grants[4*p+:4] = grant;
      round_robin arbiter (.clk(clk), .rst(rst), .request(requests[4*p+:4]), .grant(grant));
      always @* begin
        case (grant)
          4'b0001: chosen = queue_flit[0+:17];
          4'b0010: chosen = queue_flit[17+:17];
          4'b0100: chosen = queue_flit[34+:17];
          4'b1000: chosen = queue_flit[51+:17];
          default: chosen = 17'd0;
        endcase
      end
      flit_queue #(.BITS(2)) queue (
          .clk(clk), .rst(rst),
          .in_valid(|(grant & forward_valid)), .in_ready(forward_ready[p]), .in_flit(chosen),
          .out_valid(out_valid[p]), .out_ready(out_ready[p]), .out_flit(out_flit[17*p+:17]));
      packet_sink #(.ID(p), .SEED(32'hc0ffee11 + p * 32'h07654321)) sink (
          .clk(clk), .rst(rst), .valid(out_valid[p]), .ready(out_ready[p]), .flit(out_flit[17*p+:17]),
          .digest(digests[32*p+:32]));
    end
  endgenerate

  always @(posedge clk) begin
    if (rst) checksum <= 32'd0;
    else checksum <= {checksum[30:0], checksum[31]} + (digests[0+:32] ^ digests[32+:32] ^ digests[64+:32] ^ digests[96+:32] ^ drops);
  end
endmodule

module noise #(parameter [31:0] SEED = 32'd1) (
    input clk,
    input rst,
    output reg [31:0] value
);
  always @(posedge clk) begin
    if (rst) value <= SEED;
    else if (value[0]) value <= (value >> 1) ^ 32'hedb88320;
    else value <= value >> 1;
  end
endmodule

module packet_source #(parameter [1:0] ID = 2'd0, parameter [31:0] SEED = 32'd1) (
    input clk,
    input rst,
    output reg valid,
    input ready,
    output reg [16:0] flit
);
  localparam [2:0] REST = 3'd0, HEADER = 3'd1, BODY = 3'd2, SUM = 3'd3, FINISH = 3'd4;
  wire [31:0] random;
  reg [2:0] state;
  reg [3:0] pause;
  reg [2:0] left;
  reg [8:0] number;
  reg [15:0] sum;
  wire free = !valid || ready;

  noise #(.SEED(SEED)) dice (.clk(clk), .rst(rst), .value(random));

  always @(posedge clk) begin
    if (rst) begin
      state <= REST;
      pause <= 4'd0;
      left <= 3'd0;
      number <= 9'd0;
      sum <= 16'd0;
      valid <= 1'b0;
      flit <= 17'd0;
    end else begin
      if (ready) valid <= 1'b0;
      case (state)
        REST:
          if (pause == 4'd0) state <= HEADER;
          else pause <= pause - 4'd1;
        HEADER:
          if (free) begin
            valid <= 1'b1;
            flit <= {1'b0, random[9:8], ID, random[18:16], number};
            left <= random[18:16];
            number <= number + 9'd1;
            sum <= 16'd0;
            state <= BODY;
          end
        BODY:
          if (free && random[4:2] != 3'd0) begin
            valid <= 1'b1;
            flit <= {1'b0, random[27:12]};
            sum <= sum + random[27:12];
            left <= left - 3'd1;
            if (left == 3'd0) state <= SUM;
          end
        SUM:
          if (free) begin
            valid <= 1'b1;
            // One packet in 32 is damaged, so that the sinks have errors to find.
            flit <= {1'b1, random[24:20] == 5'd0 ? ~sum : sum};
            state <= FINISH;
          end
        default:
          if (free) begin
            pause <= random[6] ? random[13:10] : 4'd0;
            state <= REST;
          end
      endcase
    end
  end
endmodule

module flit_queue #(parameter BITS = 2) (
    input clk,
    input rst,
    input in_valid,
    output in_ready,
    input [16:0] in_flit,
    output out_valid,
    input out_ready,
    output [16:0] out_flit
);
  reg [16:0] slots[0:(1<<BITS)-1];
  reg [BITS:0] head, tail;

  assign out_valid = head != tail;
  assign in_ready = (head ^ tail) != {1'b1, {BITS{1'b0}}};
  assign out_flit = out_valid ? slots[head[BITS-1:0]] : 17'd0;

  always @(posedge clk) begin
    if (rst) begin
      head <= {(BITS + 1) {1'b0}};
      tail <= {(BITS + 1) {1'b0}};
    end else begin
      if (in_valid && in_ready) begin
        slots[tail[BITS-1:0]] <= in_flit;
        tail <= tail + 1'b1;
      end
      if (out_valid && out_ready) head <= head + 1'b1;
    end
  end
endmodule

// Asks for the output that a header names, and drops the packet if it has to wait too long.
module input_router (
    input clk,
    input rst,
    input valid,
    output reg ready,
    input [16:0] flit,
    output reg [3:0] request,
    input granted,
    output forward,
    input accepted,
    output reg [7:0] drops
);
  localparam [1:0] IDLE = 2'd0, ASK = 2'd1, PASS = 2'd2, DROP = 2'd3;
  reg [1:0] state;
  reg [4:0] waited;

  assign forward = state == PASS && valid;

  always @* begin
    case (state)
      PASS: ready = accepted;
      DROP: ready = 1'b1;
      default: ready = 1'b0;
    endcase
  end

  always @(posedge clk) begin
    if (rst) begin
      state <= IDLE;
      request <= 4'd0;
      waited <= 5'd0;
      drops <= 8'd0;
    end else begin
      case (state)
        IDLE:
          if (valid) begin
            request <= 4'd1 << flit[15:14];
            waited <= 5'd0;
            state <= ASK;
          end
        ASK:
          if (granted) state <= PASS;
          else if (waited == 5'd27) begin
            request <= 4'd0;
            drops <= drops + 8'd1;
            state <= DROP;
          end else waited <= waited + 5'd1;
        default:
          if (valid && ready && flit[16]) begin
            request <= 4'd0;
            state <= IDLE;
          end
      endcase
    end
  end
endmodule

// A grant lasts as long as its request.
module round_robin (
    input clk,
    input rst,
    input [3:0] request,
    output reg [3:0] grant
);
  reg [1:0] first;
  reg [1:0] distance;
  wire [7:0] twice = {request, request} >> first;
  wire [1:0] winner = first + distance;

  always @* begin
    casez (twice[3:0])
      4'b???1: distance = 2'd0;
      4'b??10: distance = 2'd1;
      4'b?100: distance = 2'd2;
      default: distance = 2'd3;
    endcase
  end

  always @(posedge clk) begin
    if (rst) begin
      grant <= 4'd0;
      first <= 2'd0;
    end else if ((grant & request) == 4'd0) begin
      if (request == 4'd0) grant <= 4'd0;
      else begin
        grant <= 4'd1 << winner;
        first <= winner + 2'd1;
      end
    end
  end
endmodule

module packet_sink #(parameter [1:0] ID = 2'd0, parameter [31:0] SEED = 32'd1) (
    input clk,
    input rst,
    input valid,
    output ready,
    input [16:0] flit,
    output reg [31:0] digest
);
  localparam [1:0] HEADER = 2'd0, BODY = 2'd1, SUM = 2'd2, REPORT = 2'd3;
  wire [31:0] random;
  reg [1:0] state;
  reg [1:0] from;
  reg [2:0] left;
  reg [15:0] sum;
  reg [7:0] good, damaged, gaps, strays;
  reg [4*9-1:0] latest;

  noise #(.SEED(SEED)) dice (.clk(clk), .rst(rst), .value(random));
  assign ready = state != REPORT && random[7:5] != 3'd0;

  always @(posedge clk) begin
    if (rst) begin
      state <= HEADER;
      from <= 2'd0;
      left <= 3'd0;
      sum <= 16'd0;
      {good, damaged, gaps, strays} <= 32'd0;
      latest <= 36'd0;
      digest <= 32'd0;
    end else if (state == REPORT) begin
      digest <= {digest[26:0], digest[31:27]} ^ {good, damaged, gaps, strays} ^ {14'd0, from, sum};
      state <= HEADER;
    end else if (valid && ready) begin
      case (state)
        HEADER: begin
          if (flit[15:14] != ID) strays <= strays + 8'd1;
          if (flit[8:0] - latest[9*flit[13:12]+:9] > 9'd4) gaps <= gaps + 8'd1;
          case (flit[13:12])
            2'd0: latest[0+:9] <= flit[8:0];
            2'd1: latest[9+:9] <= flit[8:0];
            2'd2: latest[18+:9] <= flit[8:0];
            2'd3: latest[27+:9] <= flit[8:0];
          endcase
          from <= flit[13:12];
          left <= flit[11:9];
          sum <= 16'd0;
          state <= BODY;
        end
        BODY: begin
          sum <= sum + flit[15:0];
          left <= left - 3'd1;
          if (left == 3'd0) state <= SUM;
        end
        default: begin
          if (flit == {1'b1, sum}) good <= good + 8'd1;
          else damaged <= damaged + 8'd1;
          state <= REPORT;
        end
      endcase
    end
  end
endmodule
